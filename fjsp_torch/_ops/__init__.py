"""`torch.ops.fjsp_torch.*`: batches of candidates in, schedules out, on three back ends."""
