"""What all commands share: their words, configuration, instance, messages and signals."""
