#error "only a configured kernel can include this"
