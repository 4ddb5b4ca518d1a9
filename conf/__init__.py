"""The options of the command line. Hydra needs this file to find them in an installed package."""
