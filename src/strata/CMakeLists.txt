stratify_layer(strata USES ir)
