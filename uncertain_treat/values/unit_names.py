"""The names of units in the water trade, each with its meaning in pint's words."""

MONEY = r"(?:US ?\$|\$(?:US\b)?|€|(?i:usd|(?:us )?dollars?|euros?|eur)(?![^\W\d]))"
OTHER_MONEY = (
    r"(?:[£¥₹₩₽₪₺]|(?<![^\W\d])(?:(?:A|AU|C|CA|CAN|Can|HK|MX|Mex|N|NT|NZ|R|S|SG|T) ?\$"
    r"|(?:AUD|BRL|CAD|CHF|CNY|CZK|DKK|GBP|HKD|HUF|INR|JPY|MXN|NOK|NZD|PLN|RMB|SEK|SGD|ZAR)(?![^\W\d])))"
)
MULTIPLES = {
    word: factor
    for factor, words in {
        10**3: "thousands thousand tsd k",
        10**6: "millions million mio mln mn mm m",
        10**9: "billions billion mrd bn b",
    }.items()
    for word in words.split()
}
MULTIPLE_WORD = r"(?i:thousands?|tsd|millions?|mio|mln|billions?|mrd|bn)"
MULTIPLE = rf"(?:{MULTIPLE_WORD}|mn|MM|[kKMB])"  # the short ones are multiples only beside money
