stratify_layer(effort USES ir)
