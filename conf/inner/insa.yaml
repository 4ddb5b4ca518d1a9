name: insa
