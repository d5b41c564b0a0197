"""What a schema cannot check in rendered.yaml. kubernetes.sh makes that file and runs this."""

import os
import unittest
from pathlib import Path

import yaml

OBJECTS = list(yaml.safe_load_all(Path("rendered.yaml").read_text()))


def named(kind, name):
    (found,) = [o for o in OBJECTS if o["kind"] == kind and o["metadata"]["name"] == name]
    return found


class Job:
    def __init__(self, name):
        self.spec = named("Job", name)["spec"]
        self.labels = self.spec["template"]["metadata"]["labels"]
        self.pod = self.spec["template"]["spec"]
        (self.container,) = self.pod["containers"]
        self.flags = dict(argument.split("=", 1) for argument in self.container["args"][1:])

    def mounts(self):
        volumes = {volume["name"]: volume for volume in self.pod["volumes"]}
        return {m["mountPath"]: volumes[m["name"]] for m in self.container["volumeMounts"]}


COORDINATOR, WORKERS = Job("amcr-coordinator"), Job("amcr-workers")
JOBS = [COORDINATOR, WORKERS]
SERVICE = named("Service", "amcr-coordinator")
POLICY = named("NetworkPolicy", "amcr-coordinator")["spec"]


def selected(labels):
    return [job for job in JOBS if labels.items() <= job.labels.items()]


class Manifests(unittest.TestCase):
    def test_selectors_pick_the_pods_that_they_are_meant_for(self):
        self.assertEqual(selected(SERVICE["spec"]["selector"]), [COORDINATOR])
        self.assertEqual(selected(POLICY["podSelector"]["matchLabels"]), [COORDINATOR])
        (source,) = POLICY["ingress"][0]["from"]
        self.assertEqual(selected(source["podSelector"]["matchLabels"]), [WORKERS])

    def test_one_port_leads_from_the_workers_to_the_coordinator(self):
        (exposed,), (served,) = COORDINATOR.container["ports"], SERVICE["spec"]["ports"]
        port = exposed["containerPort"]
        self.assertEqual(COORDINATOR.flags["--listen"], f"[::]:{port}")
        self.assertEqual(WORKERS.flags["--connect"], f"{SERVICE['metadata']['name']}:{port}")
        self.assertEqual((served["port"], served["targetPort"]), (port, exposed["name"]))
        self.assertEqual(POLICY["ingress"][0]["ports"], [{"port": exposed["name"]}])

    def test_every_path_is_on_a_volume_and_the_journal_outlives_the_pod(self):
        for job in JOBS:
            for path in filter(lambda value: value.startswith("/"), job.flags.values()):
                self.assertIn(os.path.dirname(path), job.mounts())
        claim = COORDINATOR.mounts()[os.path.dirname(COORDINATOR.flags["--out"])]
        named("PersistentVolumeClaim", claim["persistentVolumeClaim"]["claimName"])
        self.assertEqual(named("Pod", "amcr-files")["spec"]["volumes"], [claim])

    def test_pods_run_one_image_without_root_and_ask_for_resources(self):
        self.assertEqual(COORDINATOR.container["image"], WORKERS.container["image"])
        for job in JOBS:
            context = job.pod["securityContext"]
            self.assertTrue(context["runAsNonRoot"] and context["fsGroup"])
            self.assertEqual(context["seccompProfile"]["type"], "RuntimeDefault")
            self.assertEqual(job.container["resources"]["requests"].keys(), {"cpu", "memory"})

    def test_pre_emption_is_free_and_nothing_else_restarts_for_ever(self):
        self.assertNotIn("completions", WORKERS.spec)
        self.assertGreater(WORKERS.spec["backoffLimit"], WORKERS.spec["parallelism"] + 5)
        for job in JOBS:
            self.assertEqual(job.pod["restartPolicy"], "Never")
            self.assertIn("--wait", job.flags)
            disrupted, refused = job.spec["podFailurePolicy"]["rules"]
            self.assertEqual((disrupted["action"], refused["action"]), ("Ignore", "FailJob"))
            self.assertEqual(disrupted["onPodConditions"][0]["type"], "DisruptionTarget")
            codes = {"containerName": job.container["name"], "operator": "In", "values": [2]}
            self.assertEqual(refused["onExitCodes"], codes)

    def test_each_side_outwaits_the_longest_back_off_of_the_other(self):
        # The Job controller's, and the wait of a volume whose node is lost.
        longest = 600 + 360
        for job in JOBS:
            noticing = max(own["tolerationSeconds"] for own in job.pod["tolerations"])
            self.assertGreater(int(job.flags["--wait"]), longest + noticing + 2 * 60)

    def test_the_manual_gives_every_wait_a_time_limit(self):
        manual = (Path(__file__).resolve().parents[2] / "docs/cluster.md").read_text()
        waits = [line for line in manual.splitlines() if "kubectl wait" in line]
        self.assertTrue(waits and all("--timeout=" in line for line in waits))
