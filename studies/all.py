"""Runs every script here: python studies/all.py FOLDER"""

import bayer_2005
import bayer_schueth_2010
import bolton_2001
import edr_sensitivity
import loraine_2002
import palladium_prices
import sajtar_bagley_2009
from _output import write

SCRIPTS = (
    bayer_schueth_2010,
    bayer_2005,
    bolton_2001,
    sajtar_bagley_2009,
    loraine_2002,
    edr_sensitivity,
    palladium_prices,
)

if __name__ == "__main__":
    write(*SCRIPTS)
