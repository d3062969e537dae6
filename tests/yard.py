"""A small made-up yard with prices, and the app serving on loopback, for the tests of the app."""

import http.client
import json
import threading
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

from partout.app.folder import WorkFolder
from partout.app.server import Server

VAN = "<img src=x onerror=alert(1)>Van"
"""A name that must stay text."""

YARD = {
    "products": f"product,setup_cost,unit_cost,operation_time\nSedan,60,300,4\n{VAN},90,140,6\n",
    "parts": "part,holding_cost,sale_price,disposal_cost\nEngine,6,500,\nDoor,2,40,3\nAxle,4,150,\n",
    "yields": f"product,part,quantity\nSedan,Engine,1\nSedan,Door,4\n{VAN},Door,2\n{VAN},Axle,2\n",
    "demand": "part,W1,W2,W3,W4\nEngine,3,2,4,2\nDoor,8,6,9,5\nAxle,2,3,0,4\n",
    "periods": "period,capacity\nW1,60\nW2,60\nW3,60\nW4,60\n",
}


def write_yard(folder, **changed):
    """Returns the files. A table is left out where None."""
    folder.mkdir(exist_ok=True)
    tables = {folder / f"{name}.csv": text for name, text in (YARD | changed).items() if text is not None}
    for path, text in tables.items():
        path.write_text(text, encoding="utf-8")
    return list(tables)


@contextmanager
def serving(work):
    server = Server(WorkFolder(work))
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        yield server
    finally:
        server.close()
        thread.join()
        server.loading.join()


class Client:
    """Calls the server as its page does, once it has followed `link`."""

    def __init__(self, link):
        self.link = urlsplit(link)
        self.cookie = ""
        self.cookie = self.send("GET", f"/?{self.link.query}").getheader("set-cookie").split(";")[0]

    def send(self, method, path, body=None, **headers):
        connection = http.client.HTTPConnection(self.link.hostname, self.link.port, timeout=300)
        headers = {name.replace("_", "-"): value for name, value in ({"Cookie": self.cookie} | headers).items()}
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            response.content = response.read()
        finally:
            connection.close()
        return response

    def post(self, action, **values):
        return json.loads(self.send("POST", f"/api/{action}", json.dumps(values)).content)

    def call(self, action, plant, **values):
        """On the plant as it is now. It must not be refused."""
        revision = self.post("start/status", plant=plant)["revision"]
        answer = self.post(action, plant=plant, revision=revision, **values)
        assert "refused" not in answer, answer
        return answer

    def finish(self, action, plant, **values):
        """Start a job, and wait for it to end well."""
        self.call(action, plant, **values)
        while (job := self.post("start/status", plant=plant)["job"])["running"]:
            time.sleep(0.02)
        assert not job["faults"]
        return job

    def upload(self, files, batch="0123abcd"):
        for path in files:
            assert self.send("PUT", f"/api/upload?batch={batch}&name={path.name}", path.read_bytes()).status == 200
        return batch

    def new_plant(self, files):
        return self.post("start/files", batch=self.upload(files))["plant"]
