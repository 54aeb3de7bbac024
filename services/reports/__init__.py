"""What reports are made of: wording, charts, the coastline and the page."""
