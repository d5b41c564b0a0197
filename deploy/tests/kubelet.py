"""Plays the scheduler and the kubelets of one namespace: each pod is a process on this machine.

Images, networks and limits are not applied. A mount is a folder, and the Service is a port.
"""

import base64
import json
import os
import re
import shutil
import signal
import subprocess
import threading
import urllib.error
import urllib.request
from pathlib import Path
from typing import Any

Pod = dict[str, Any]


def api(method: str, path: str, body: object = None) -> Any:
    """Through `kubectl proxy`. None for what is gone or has changed meanwhile."""
    kind = "strategic-merge-patch+json" if method == "PATCH" else "json"
    request = urllib.request.Request(
        f"http://127.0.0.1:8001{path}",
        json.dumps(body).encode() if body else None,
        {"Content-Type": f"application/{kind}"},
        method=method,
    )
    try:
        return json.load(urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request))
    except urllib.error.HTTPError as error:
        if error.code in (404, 409):
            return None
        raise


class Kubelet(threading.Thread):
    def __init__(self, namespace: str, port: int) -> None:
        super().__init__(daemon=True)
        self.namespace, self.port, self.root = namespace, port, Path(namespace).resolve()
        self.base = f"/api/v1/namespaces/{namespace}"
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self.lost: set[str] = set()
        self.told_to_stop: set[str] = set()
        self.is_over = threading.Event()

    def run(self) -> None:
        while not self.is_over.wait(0.2):
            for pod in api("GET", f"{self.base}/pods")["items"]:
                if pod["metadata"]["name"] not in self.lost:
                    self.tend(pod)

    def close(self) -> None:
        self.is_over.set()
        self.join()
        for process in self.processes.values():
            process.kill()
            process.wait()

    def running(self, job: str) -> list[str]:
        own = list(self.processes.items())
        return [name for name, process in own if name.startswith(job) and process.poll() is None]

    def log(self, pod: str) -> str:
        return (self.root / f"{pod}.log").read_text()

    def evict(self, pod: str) -> None:
        eviction = {"apiVersion": "policy/v1", "kind": "Eviction", "metadata": {"name": pod}}
        api("POST", f"{self.base}/pods/{pod}/eviction", eviction)

    def lose_node_of(self, pod: str) -> None:
        """Nothing more is heard of it. The taint is what the node controller would then set."""
        self.lost.add(pod)
        self.processes[pod].kill()
        taint = {"key": "node.kubernetes.io/unreachable", "effect": "NoExecute"}
        api("PATCH", f"/api/v1/nodes/{pod}", {"spec": {"taints": [taint]}})

    def tend(self, pod: Pod) -> None:
        name, (container,) = pod["metadata"]["name"], pod["spec"]["containers"]
        path, is_deleted = f"{self.base}/pods/{name}", "deletionTimestamp" in pod["metadata"]
        if name not in self.processes:
            # Each pod has a node of its own.
            api("POST", "/api/v1/nodes", {"metadata": {"name": name}})
            api("POST", f"{path}/binding", {"metadata": {"name": name}, "target": {"name": name}})
            self.processes[name] = self.launch(pod)
            api("PATCH", f"{path}/status", {"status": {"phase": "Running"}})
        elif (code := self.processes[name].poll()) is None:
            if is_deleted and name not in self.told_to_stop:
                self.told_to_stop.add(name)
                self.processes[name].send_signal(signal.SIGTERM)
                self.processes[name].send_signal(signal.SIGCONT)
        elif pod["status"]["phase"] not in ("Succeeded", "Failed"):
            state = {"terminated": {"exitCode": code if code >= 0 else 128 - code}}
            own = {"name": container["name"], "image": container["image"], "state": state}
            status = {"phase": "Failed" if code else "Succeeded", "containerStatuses": [own]}
            api("PATCH", f"{path}/status", {"status": status})
        elif is_deleted:
            api("DELETE", path, {"gracePeriodSeconds": 0})

    def launch(self, pod: Pod) -> "subprocess.Popen[bytes]":
        name, (container,) = pod["metadata"]["name"], pod["spec"]["containers"]
        volumes = {volume["name"]: volume for volume in pod["spec"]["volumes"]}
        mounts = {
            own["mountPath"]: self.mount(volumes[own["name"]]) for own in container["volumeMounts"]
        }
        cpus = container["resources"]["requests"]["cpu"]

        def local(argument: str) -> str:
            argument = argument.replace("$(CPUS)", cpus).replace(":7070", f":{self.port}")
            argument = argument.replace("=amcr-coordinator:", "=127.0.0.1:")
            return re.sub(r"(?:^|(?<==))/\w+", lambda top: str(mounts[top[0]]), argument)

        environment = dict(os.environ)
        if container["name"] == "watch":
            command = ["busybox", "sh", local(container["command"][1])]
            environment |= {"KUBECONFIG": self.account_of(pod), "PATIENCE": "3"}
        else:
            command = [os.environ["AMCR"], *map(local, container["args"])]
        with (self.root / f"{name}.log").open("w") as log:
            return subprocess.Popen(command, stdout=log, stderr=log, env=environment)

    def mount(self, volume: dict[str, Any]) -> Path:
        folder = self.root / volume["name"]
        folder.mkdir(exist_ok=True)
        if any(folder.iterdir()):
            return folder
        if "secret" in volume:
            secret = api("GET", f"{self.base}/secrets/{volume['secret']['secretName']}")
            for name, data in secret["data"].items():
                (folder / name).write_bytes(base64.b64decode(data))
                (folder / name).chmod(volume["secret"]["defaultMode"])
        if "configMap" in volume:
            files = api("GET", f"{self.base}/configmaps/{volume['configMap']['name']}")
            for name, text in files["data"].items():
                (folder / name).write_text(text)
        return folder

    def account_of(self, pod: Pod) -> str:
        """A kubeconfig with no more than the rights of the pod's service account."""
        path = f"{self.base}/serviceaccounts/{pod['spec']['serviceAccountName']}/token"
        token = api("POST", path, {"spec": {}})["status"]["token"]
        config = str(shutil.copy(os.environ["KUBECONFIG"], f"{self.namespace}.kubeconfig"))
        for change in (
            ("set-credentials", "admin", f"--token={token}"),
            ("set-context", "--current", f"--namespace={self.namespace}"),
        ):
            command = ["kubectl", f"--kubeconfig={config}", "config", *change]
            subprocess.run(command, check=True, capture_output=True)
        return config
