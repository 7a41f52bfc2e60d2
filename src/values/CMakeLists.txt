stratify_layer(values USES ir fixpoint effort LINKS fmt::fmt)
