stratify_layer(inference USES frontend LINKS fmt::fmt)
