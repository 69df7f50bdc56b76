/* build.rs links this in place of the hooks that trace comparisons. */
void ignore_comparison(void) {}
