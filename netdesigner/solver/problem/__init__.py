"""The problem in the solver's terms: arcs and their building, trees and their sizing."""
