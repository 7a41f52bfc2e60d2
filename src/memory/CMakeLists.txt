stratify_layer(memory USES values LINKS fmt::fmt)
