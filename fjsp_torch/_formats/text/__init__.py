"""Reading benchmark files of bare numbers, such as .fjs, OR-Library and Taillard files."""
