"""The compiled loops of a profile's fit: arrays in, arrays out."""
