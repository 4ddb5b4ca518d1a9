"""Files of bare numbers: cut into sections, each of which one layout must account for."""
