"""Networks, designs and results as immutable records. No Qt, no solver."""
