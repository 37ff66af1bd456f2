"""The results folder: its manifest, its shards and the tables read from them."""
