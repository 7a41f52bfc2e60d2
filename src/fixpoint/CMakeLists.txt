stratify_layer(fixpoint USES strata domains)
