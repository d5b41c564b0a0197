"""The manifests under the API server and the Job controller that kubernetes.sh starts."""

import gzip
import itertools
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest
import yaml
from kubelet import Kubelet, api

YEAST = Path(os.environ["YEAST"])
PORTS = itertools.count(7070)
COORDINATOR, WORKERS, WATCH = "amcr-coordinator", "amcr-workers", "amcr-watch"


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


class Cluster(Kubelet):
    def apply(self, rendered, covariates):
        """With the inputs' names, two small workers, and shorter waits for what is no fault."""
        objects = [
            own for own in yaml.safe_load_all(Path(rendered).read_text()) if own["kind"] != "Pod"
        ]
        jobs = {own["metadata"]["name"]: own["spec"] for own in objects if own["kind"] == "Job"}
        jobs[WORKERS]["parallelism"] = 2
        for name in COORDINATOR, WORKERS:
            pod = jobs[name]["template"]["spec"]
            for toleration in pod["tolerations"]:
                toleration["tolerationSeconds"] = 1
            (container,) = pod["containers"]
            container["resources"]["requests"]["cpu"] = "1"
            changes = {
                "--x=/data/x.tsv": [f"--x=/data/{file}" for file in covariates],
                "--linger=45": ["--linger=2"],
            }
            container["args"] = [
                new for old in container["args"] for new in changes.get(old, [old])
            ]
        command = ["kubectl", "apply", f"--namespace={self.namespace}", "--filename=-"]
        subprocess.run(command, input=yaml.safe_dump_all(objects).encode(), check=True)

    def status(self, job):
        return api("GET", f"/apis/batch/v1/namespaces/{self.namespace}/jobs/{job}")["status"]

    def ending(self, job):
        def final():
            time.sleep(0.2)
            conditions = self.status(job).get("conditions", [])
            return [own for own in conditions if own["type"] in ("Complete", "Failed", "Suspended")]

        return wait_for(final)[0]

    def hold_at(self, task):
        """Freezes the workers once the coordinator has come so far, and gives its pod."""
        (pod,) = wait_for(
            lambda: [own for own in self.running(COORDINATOR) if task in self.log(own)]
        )
        self.signal_workers(signal.SIGSTOP)
        return pod

    def signal_workers(self, number):
        for pod in self.running(WORKERS):
            self.processes[pod].send_signal(number)

    def assert_undisturbed(self):
        assert self.ending(COORDINATOR)["type"] == "Complete"
        results = self.root / "data/results"
        for table in Path("undisturbed").glob("*.tsv"):
            assert table.read_bytes() == (results / table.name).read_bytes(), table.name
        summary = json.loads((results / "summary.json").read_text())
        assert summary["resumed_shards"] > 0 and summary["counts"]["edges"] > 0
        assert not any(self.status(job).get("failed") for job in (COORDINATOR, WORKERS))
        assert self.ending(WORKERS)["type"] != "Failed"
        assert self.ending(WATCH)["type"] == "Complete"
        return summary


@pytest.fixture
def cluster():
    port = next(PORTS)
    cluster = Cluster(f"job-{port}", port)
    # The namespace refuses pods that ask for any privilege.
    labels = {"pod-security.kubernetes.io/enforce": "restricted"}
    api("POST", "/api/v1/namespaces", {"metadata": {"name": cluster.namespace, "labels": labels}})
    data = cluster.root / "data"
    data.mkdir(parents=True)
    x, y = (gzip.decompress((YEAST / f"{name}.tsv.gz").read_bytes()).decode() for name in "xy")
    rows = [line.split("\t") for line in x.splitlines()]
    for name, part in {"x1.tsv": slice(1, 1000), "x2.tsv": slice(1000, None)}.items():
        (data / name).write_text("".join("\t".join([row[0], *row[part]]) + "\n" for row in rows))
    (data / "y.tsv").write_text(y)
    cluster.start()
    yield cluster
    cluster.close()
    for pod in cluster.processes:
        print(pod, *cluster.log(pod).splitlines()[-5:], sep="\n  ")


def test_three_evictions_of_the_coordinator_and_of_workers_cost_no_retry(cluster):
    cluster.apply("rendered.yaml", ["x1.tsv", "x2.tsv"])
    for task in "step 1b", "round 1, tuning", "round 2, candidates":
        coordinator = cluster.hold_at(task)
        for pod in coordinator, *cluster.running(WORKERS)[:1]:
            cluster.evict(pod)
        wait_for(lambda gone=coordinator: gone not in cluster.running(COORDINATOR))
        cluster.signal_workers(signal.SIGCONT)
    summary = cluster.assert_undisturbed()
    assert sum(pod.startswith(COORDINATOR) for pod in cluster.processes) == 4
    assert sum(pod.startswith(WORKERS) for pod in cluster.told_to_stop) >= 3
    assert summary["broadcast_bytes"]["to_folder"] > 0 == summary["broadcast_bytes"]["to_workers"]


def test_pods_on_lost_nodes_are_replaced_only_thanks_to_the_watch(cluster):
    cluster.apply("plain.yaml", ["x1.tsv", "x2.tsv"])
    (watch,) = wait_for(lambda: cluster.running(WATCH))
    cluster.processes[watch].send_signal(signal.SIGSTOP)
    for pod in cluster.hold_at("step 1b"), cluster.running(WORKERS)[0]:
        cluster.lose_node_of(pod)
    cluster.signal_workers(signal.SIGCONT)
    status = wait_for(lambda: (own := cluster.status(COORDINATOR)).get("terminating") and own)
    job = api("GET", f"/apis/batch/v1/namespaces/{cluster.namespace}/jobs/{COORDINATOR}")
    assert job["spec"]["podReplacementPolicy"] == "Failed" and not status.get("active")
    cluster.processes[watch].send_signal(signal.SIGCONT)
    cluster.assert_undisturbed()
    assert cluster.log(watch).count("its node seems to be lost") == 2


def test_wrong_input_fails_the_job_at_once_and_sends_the_workers_home(cluster):
    cluster.apply("plain.yaml", ["absent.tsv"])
    assert cluster.ending(COORDINATOR)["reason"] == "PodFailurePolicy"
    (pod,) = [own for own in cluster.processes if own.startswith(COORDINATOR)]
    assert "absent.tsv" in json.loads(cluster.log(pod).splitlines()[-1])["message"]
    assert cluster.ending(WORKERS)["type"] == "Suspended"
    wait_for(lambda: not cluster.running(WORKERS))
