"""Runs scim2-tester against a URL with a token. It prints each check's outcome and title."""

import sys

from httpx2 import Client
from scim2_client.engines.httpx2 import SyncSCIMClient
from scim2_tester import check_server

url, token = sys.argv[1:]
http = Client(base_url=url, headers={"Authorization": f"Bearer {token}"}, trust_env=False)
for result in check_server(SyncSCIMClient(http), seed=1):
    print(result.status.name, result.title, repr(result.reason))
