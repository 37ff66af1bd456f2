"""Films of colonies: their plain data, and the page and the GIF that play it."""
