"""Making a problem smaller, or splitting it, without changing its optimum."""
