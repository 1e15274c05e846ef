"""What each audience needs to know: the route, parking, contacts, a site map."""
