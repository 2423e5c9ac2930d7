"""What surrounds the tabs: the header, the sidebar, links, exports, and the page that holds them."""
