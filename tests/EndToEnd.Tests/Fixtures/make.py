#!/usr/bin/env python3
"""Has a released tool make its fixtures: make.py TOOL FOLDER [format-N | server-N | prepared-N]. README.md says what they hold."""

import contextlib
import glob
import json
import math
import os
import random
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
import urllib.request
import zipfile
from pathlib import Path

TOOL, OUT = (Path(argument).resolve() for argument in sys.argv[1:3])
FORMAT = sys.argv[3] if len(sys.argv) > 3 else None
REFERENCE = (Path(__file__).resolve().parents[2] / "Reference/ar2-500.txt").read_text().split()
# One unmistakable change, so that every processor finds the same number of segments.
VALUES = [float(value) * (1 if t < 90 else 8) for t, value in enumerate(REFERENCE[:180])]
POSTGRES = sorted(glob.glob("/usr/lib/postgresql/*/bin"))[-1]
HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))
BURN_IN = 500
ITERATIONS = 40_000
STUDY = """\
name = "small"
replicates = 2
lengths = [64]
baselines = ["welch"]

[model]
kernels = ["spline", "matern32"]
bases = "5"
iterations = 400
keep_draws = 100
max_segments = 1

[[process]]
name = "resonance"
ar = [0.9, -0.8]
"""


def run(*command):
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def sde(arguments):
    run(TOOL, *arguments.split())


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "Gave up waiting."
        time.sleep(0.005)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def pack(name):
    for path in Path(name).rglob("run.json"):
        record = json.loads(path.read_text())
        for invocation in record["invocations"]:
            invocation.update(host="localhost", workingFolder=".")
        path.write_text(json.dumps(record, separators=(",", ":")))
    with zipfile.ZipFile(OUT / f"{name}.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=9) as archive:
        for path in sorted(Path(name).rglob("*")):
            left_out = path.suffix in (".svg", ".html") or path.name in (".lock", "time-varying.csv")
            if path.is_file() and not left_out:
                assert os.getcwd().encode() not in path.read_bytes(), f"{path} names this machine's folder."
                archive.write(path, path.relative_to(name))


def checkpoints(database):
    """The iteration of each chain's checkpoint, which is its first field: a tag and a varint."""
    try:
        with contextlib.closing(sqlite3.connect(f"file:{database}?mode=ro", uri=True)) as connection:
            rows = connection.execute("SELECT snapshot FROM snapshot WHERE persistence_id LIKE 'chain-%'").fetchall()
    except sqlite3.Error:
        return []
    iterations = []
    for (saved,) in rows:
        length = next(i for i, byte in enumerate(saved[1:], 1) if byte < 128)
        iterations.append(sum((byte & 127) << (7 * i) for i, byte in enumerate(saved[1 : 1 + length])))
    return iterations


def finished():
    sde(
        "run series.txt --out finished --kernels spline,se --bases 6 --chains 2 --iterations 400 --keep-draws 200"
        " --max-segments 3 --band low=0..0.1 --draws"
    )
    pack("finished")


def interrupted():
    arguments = (
        f"run series.txt --out interrupted --likelihood exact --bases 6,8,10 --chains 2 --iterations {ITERATIONS}"
        f" --burn-in {BURN_IN} --keep-draws 400 --max-segments 3 --threads 1 --checkpoint-seconds 0.1"
    )
    # A shell's background job ignores Ctrl-C, and so would the tool.
    process = subprocess.Popen(["env", "--default-signal=INT", TOOL, *arguments.split()])
    until(lambda: sum(iteration > BURN_IN for iteration in checkpoints("interrupted/sde.db")) == 4)
    process.send_signal(signal.SIGINT)
    assert process.wait() == 130
    shutil.copytree("interrupted", "continued")
    reached = sorted(checkpoints("continued/sde.db"))
    assert len(reached) == 4 and reached[1] < ITERATIONS == reached[2], f"Interrupted too late: {reached}. Try again."
    sde("resume continued")
    shutil.copy("continued/result.json", "interrupted/expected.json")
    pack("interrupted")


def study():
    Path("study.toml").write_text(STUDY)
    sde("study study.toml --out study")
    shutil.copy("study.toml", "study")
    pack("study")


def stored_format():
    """The three folders that StoredFormatTests opens, with all that the default models store."""
    os.mkdir(FORMAT)
    with contextlib.chdir(FORMAT):
        shutil.copy("../series.txt", ".")
        models = "--kernels spline,arma --lines auto --bases 6 --chains 2 --keep-draws 200 --max-segments 2"
        sde(f"run series.txt --out finished {models} --iterations 200")
        arguments = (
            f"run series.txt --out interrupted {models} --iterations 4000 --burn-in {BURN_IN} --threads 1"
            " --checkpoint-seconds 0.1"
        )
        process = subprocess.Popen(["env", "--default-signal=INT", TOOL, *arguments.split()])
        until(lambda: any(iteration > BURN_IN for iteration in checkpoints("interrupted/sde.db")))
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130, "Interrupted too late. Try again."
        text = STUDY.replace('"matern32"]', '"arma"]\nlines = "auto"').replace('"welch"', '"spec.ar"')
        Path("study.toml").write_text(text + "ma = [0.4]\nlines = [{ frequency = 0.3, amplitude = 4 }]\n")
        sde("study study.toml --out study")
    pack(FORMAT)


def prepared_series():
    """Series that are altered or cut before any chain runs. Each changes its power once, after two fifths of it."""
    noise = random.Random(1)

    def louder(length, draw):
        return [draw() * (1 if 5 * t < 2 * length else 4) for t in range(length)]

    robust = louder(600, lambda: noise.gauss(0, 1) / math.sqrt(noise.gammavariate(1.5, 2 / 3)))
    robust[100] = 90
    gaps = louder(400, lambda: noise.gauss(0, 1))
    return {
        "robust": [f"{value:.3f}" for value in robust],
        "long": [str(round(value)) for value in louder(100_500, lambda: noise.gauss(0, 1.5))],
        "gaps": ["NaN" if t % 11 == 5 or 300 <= t < 320 else f"{value:.3f}" for t, value in enumerate(gaps)],
    }


def stored_preparations():
    """A finished and an interrupted run of each of those, with the default models but few splines."""
    os.mkdir(FORMAT)
    with contextlib.chdir(FORMAT):
        for name, values in prepared_series().items():
            # Every spline adds a megabyte to the long one's result.
            kernels = "arma --lines none" if name == "long" else "spline,arma --lines auto"
            models = f"--kernels {kernels} --changes auto --bases 6 --chains 2 --keep-draws 200"
            Path("series.txt").write_text("".join(f"{value}\n" for value in values))
            sde(f"run series.txt --out {name}-finished {models}")
            arguments = f"run series.txt --out {name}-interrupted {models} --threads 1 --checkpoint-seconds 0.1"
            process = subprocess.Popen(["env", "--default-signal=INT", TOOL, *arguments.split()])
            until(lambda: any(iteration > 140 for iteration in checkpoints(f"{name}-interrupted/sde.db")))
            process.send_signal(signal.SIGINT)
            assert process.wait() == 130, "Interrupted too late. Try again."
            for table in Path(f"{name}-finished").glob("*.csv"):
                table.unlink()
        os.remove("series.txt")
        os.remove("long-finished/result.json")
    pack(FORMAT)


@contextlib.contextmanager
def serving(options):
    url = f"http://127.0.0.1:{free_port()}"
    arguments = f"serve --urls {url} --bind 127.0.0.1:{free_port()} --threads 1 --checkpoint-seconds 0.1 {options}"
    process = subprocess.Popen([TOOL, *arguments.split()])

    def api(route, body=None, method=None):
        headers = {"Content-Type": "application/json"}
        request = urllib.request.Request(f"{url}/api/v1/{route}", body, headers, method=method)
        return HTTP.open(request).read()

    def ready():
        with contextlib.suppress(OSError):
            return api("sweeps")

    try:
        until(ready)
        yield api
    finally:
        process.terminate()
        process.wait()


def server(name, options, save_database):
    folder = Path(name)
    folder.mkdir()
    sweeps = {
        "done": {"bases": [6], "iterations": 400},
        "paused": {"kernels": ["spline", "se", "matern32"], "bases": [6], "iterations": ITERATIONS, "burnIn": BURN_IN},
    }
    for sweep, settings in sweeps.items():
        settings.update(chains=2, keptDraws=200, maxSegments=3)
        body = {"id": sweep, "settings": settings, "series": [{"values": VALUES}]}
        (folder / f"{sweep}.body.json").write_text(json.dumps(body))

    def get(route):
        return json.loads(api(f"sweeps/{route}"))

    def under_way(chain):
        return chain["kernel"] == "se" and (chain["checkpointed"] or 0) > BURN_IN

    with serving(options) as api:
        api("sweeps", (folder / "done.body.json").read_bytes())
        until(lambda: get("done")["ended"])
        (folder / "done.result.json").write_bytes(api("sweeps/done/results/1"))
        (folder / "done.draws.csv").write_bytes(api("sweeps/done/results/1/draws/1"))
        api("sweeps", (folder / "paused.body.json").read_bytes())
        until(lambda: sum(map(under_way, get("paused/running"))) == 2)
        api("sweeps/paused/pause", b"")
        until(lambda: not get("paused/running"))
        assert get("paused")["chains"]["done"] == 2, "Paused too late. Try again."
        for sweep in sweeps:
            (folder / f"{sweep}.status.json").write_bytes(api(f"sweeps/{sweep}"))
            (folder / f"{sweep}.input.json").write_bytes(api(f"sweeps/{sweep}/input"))
    save_database(folder)
    with serving(options) as api:
        api("sweeps/paused/resume", b"")
        until(lambda: get("paused")["ended"])
        (folder / "paused.result.json").write_bytes(api("sweeps/paused/results/1"))
    pack(name)


def sqlite_server():
    server("server-sqlite", "--data data", lambda folder: shutil.copytree("data", folder / "data"))


def beats():
    """Nine beats, each a little unlike the last. Their chains disagree at first, and so pool their draws."""
    noise = random.Random(1)
    shapes = [(noise.gauss(1, 0.05), noise.gauss(9, 0.2)) for _ in range(9)]
    bumps = [height * math.exp(-0.5 * ((t - centre) / 2.5) ** 2) for height, centre in shapes for t in range(22)]
    return [noise.gauss(bump, 0.01) for bump in bumps]


def has_row(database, prefix):
    with contextlib.closing(sqlite3.connect(f"file:{database}?mode=ro", uri=True)) as connection:
        return connection.execute("SELECT 1 FROM snapshot WHERE persistence_id LIKE ?", [f"{prefix}%"]).fetchall()


def stored_server():
    """The server's folder that StoredServerTests opens, with what no single run stores."""
    small = {"bases": [6], "chains": 2, "iterations": 400, "keptDraws": 100, "maxSegments": 2}
    arma = {"kernels": ["arma"], "lines": "auto", "bases": [20], "chains": 2, "keptDraws": 100, "maxSegments": 1}
    steady = [float(value) for value in REFERENCE[200:380]]
    channels = [{"name": "changing", "values": VALUES}, {"name": "steady", "values": steady}]
    data = f"{FORMAT}/data"

    def submit(sweep, query="", **body):
        api(f"sweeps{query}", json.dumps({"id": sweep, **body}).encode())

    def pause(sweep):
        api(f"sweeps/{sweep}/pause", b"")
        until(lambda: not json.loads(api(f"sweeps/{sweep}/running")))
        assert json.loads(api(f"sweeps/{sweep}"))["state"] == "paused", "Paused too late. Try again."

    with serving(f"--data {data}") as api:
        for sweep in ("deleted", "done"):
            submit(sweep, "?priority=7&submitter=lab", settings=small, series=[{"values": VALUES}])
            until(lambda: json.loads(api(f"sweeps/{sweep}"))["ended"])
        api("sweeps/deleted", method="DELETE")
        Path(f"{FORMAT}/done.result.json").write_bytes(api("sweeps/done/results/1"))
        submit("pooled", settings={**arma, "maxIterations": 4000}, series=[{"values": beats()}])
        until(lambda: has_row(f"{data}/sde.db", "pool-"))
        pause("pooled")
        submit("joint", joint=True, settings={**small, "iterations": 4000}, series=channels)
        pause("joint")
    pack(FORMAT)


def postgres_server():
    owner = ["runuser", "-u", "postgres", "--"] if os.geteuid() == 0 else []
    os.mkdir("pg")
    if owner:
        os.chmod(".", 0o755)
        shutil.chown("pg", "postgres")
    port = free_port()
    url = f"postgres://sde@127.0.0.1:{port}/postgres"
    control = [*owner, f"{POSTGRES}/pg_ctl", "-D", "pg", "-l", "pg/log", "-w"]

    def dump(folder):
        run(f"{POSTGRES}/pg_dump", "--no-owner", "--file", folder / "dump.sql", url)

    run(*owner, f"{POSTGRES}/initdb", "-D", "pg", "-U", "sde", "--auth=trust", "--no-sync")
    run(*control, "-o", f"-p {port} -h 127.0.0.1 -k {os.getcwd()}/pg", "start")
    try:
        server("server-postgres", f"--database {url}", dump)
    finally:
        run(*control, "stop")


OUT.mkdir(exist_ok=True)
if FORMAT is None:
    makers = [finished, interrupted, study, sqlite_server, postgres_server]
else:
    makers = [{"server": stored_server, "format": stored_format, "prepared": stored_preparations}[FORMAT.split("-")[0]]]
for make in makers:
    with tempfile.TemporaryDirectory() as work, contextlib.chdir(work):
        Path("series.txt").write_text("".join(f"{value}\n" for value in VALUES))
        make()
