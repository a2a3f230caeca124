"""FX positions by the Czech National Bank's official information of 18 July 2007."""
