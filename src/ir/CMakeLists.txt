stratify_layer(ir USES numeric public LINKS fmt::fmt)
