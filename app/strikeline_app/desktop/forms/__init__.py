"""Forms made from the job schema."""
