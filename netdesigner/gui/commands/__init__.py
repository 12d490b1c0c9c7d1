"""What the menus do. Each module offers its own action records."""
