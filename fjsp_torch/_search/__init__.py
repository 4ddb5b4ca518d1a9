"""The upper level: searches in Python over batches of tensors."""
