"""The paper's layout: its printed figures, and its Tables 3.8 to 3.11 for any sweep."""
