"""How the answer to each question is shown: a module a question."""
