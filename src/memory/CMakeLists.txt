stratify_layer(memory USES ir LINKS fmt::fmt)
