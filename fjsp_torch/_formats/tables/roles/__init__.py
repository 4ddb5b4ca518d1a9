"""Finding out which table each sheet is, and which role each of its columns has."""
