"""Tables that users declare: what they may name, and their cells. `observers` counts them."""
