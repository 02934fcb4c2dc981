"""Euroradio's circuit-switched stack below the safety layer: HDLC, T.70 and X.224 class 2."""
