"""The figures, a module a topic. Each is a function that draws a `View` on one Axes and returns a `Chart`."""
