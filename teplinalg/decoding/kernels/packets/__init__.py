"""What packets need beside `gf2.sums`: the sums of BP and of a dense core, and rows to work on."""
