// naga includes this, and needs nothing of it.
