# INSA alone: insert the operations one by one, with no search after it.
name: insa
