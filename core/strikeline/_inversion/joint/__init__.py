"""Joint inversion for the fractures' axis, strength and fluid, with their uncertainty. See docs/joint.md."""
