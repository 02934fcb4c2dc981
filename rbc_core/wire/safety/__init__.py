"""RSSP-II and the Euroradio safety layer as codecs and machines that do no I/O and read no clock."""
