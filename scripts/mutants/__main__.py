"""Runs the mutants that `cargo mutants` lists, and prints each that no test notices.

`cargo mutants` itself builds once for each, which would take many hours. This builds once in all, and runs for each
mutant only tests that reach it, the most promising first.
"""

import argparse
import json
import os
import re
import resource
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Any

from switches import SWITCH, Mutant, Source, blamed

ROOT = Path(__file__).parent.parent.parent
COPY = ROOT / "target/mutants"
TESTS = {
    "engine/": ["cases", "derived_keys", "properties", "s3", "iamtable_engine"],
    "audit/": ["replay", "audit", "audit_access_logs", "audit_gates", "audit_model", "audit_records", "faults"],
}
OPTIMISED = ["iamtable-engine", "iamtable-compiler", "iamtable-audit"]
TOO_SLOW = "a_deny_of_the_action_that_always_applies"
# Seconds. Slower tests come last, or they would crowd the others out.
QUICK = 0.75
MOST_MEMORY = 8 << 30


@dataclass
class Test:
    command: list[str]
    folder: Path
    seconds: float = 60
    reaches: frozenset[int] = frozenset()

    def passes(self, **variables: str) -> bool:
        def limit() -> None:
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))

        quiet, environment = subprocess.DEVNULL, os.environ | variables | {"RUST_BACKTRACE": "0"}
        with subprocess.Popen(
            self.command,
            cwd=self.folder,
            env=environment,
            stdout=quiet,
            stderr=quiet,
            process_group=0,
            preexec_fn=limit,
        ) as child:
            with suppress(subprocess.TimeoutExpired):
                return child.wait(1 + 5 * self.seconds) == 0
            os.killpg(child.pid, signal.SIGKILL)
            return False


def output(*command: str, folder: Path = ROOT) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def put(path: str, content: bytes) -> None:
    """Leaves an equal file alone, so that it is not built again."""
    (COPY / path).parent.mkdir(parents=True, exist_ok=True)
    if not (COPY / path).exists() or (COPY / path).read_bytes() != content:
        (COPY / path).write_bytes(content)


def cargo(*arguments: str) -> list[dict[str, Any]]:
    command = ["cargo", *arguments, "--message-format=json"]
    command += [] if "--package" in arguments else ["--workspace", "--features", "iamtable-s3/server"]
    command += [f"--config=profile.dev.package.{name}.opt-level=1" for name in OPTIMISED]
    printed = subprocess.run(command, cwd=COPY, stdout=subprocess.PIPE, text=True).stdout
    return [json.loads(line) for line in printed.splitlines()]


def listed() -> tuple[dict[str, Source], list[tuple[str, Mutant]]]:
    mutants = []
    for entry in json.loads(output("cargo", "mutants", "--workspace", "--list", "--json")):
        start, end = ((entry["span"][end]["line"], entry["span"][end]["column"]) for end in ("start", "end"))
        mutants.append((entry["file"], Mutant(entry["name"], entry["genre"], entry["replacement"], start, end)))
    sources = {path: Source(path, (ROOT / path).read_text()) for path in sorted({path for path, _ in mutants})}
    return sources, mutants + [(path, it) for path, source in sources.items() for it in source.further_mutants()]


def call_site(span: dict[str, Any]) -> dict[str, Any]:
    return call_site(span["expansion"]["span"]) if span["expansion"] else span


def instrument(sources: dict[str, Source], mutants: list[tuple[str, Mutant]]) -> list[int]:
    """Writes the copy, and leaves out the mutants that do not compile. Gives the numbers of the others."""
    for path in output("git", "ls-files", "--cached", "--others", "--exclude-standard").splitlines():
        if path not in sources and (ROOT / path).exists():
            put(path, (ROOT / path).read_bytes() + (SWITCH.encode() if path == "engine/src/lib.rs" else b""))
    left_out = COPY / "left-out.json"
    known = set(json.loads(left_out.read_text())) if left_out.exists() else set()
    sites = {number: sources[path].site(it) for number, (path, it) in enumerate(mutants) if it.name not in known}
    viable = {number: site for number, site in sites.items() if site}
    while True:
        for path, source in sources.items():
            own = {number: (mutants[number][1], site) for number, site in viable.items() if mutants[number][0] == path}
            put(path, source.rewritten(own).encode())
        messages = [line["message"] for line in cargo("check", "--package", "iamtable-audit") if "message" in line]
        errors = [message for message in messages if message["level"] == "error" and message["spans"]]
        if not errors:
            left_out.write_text(json.dumps([it.name for number, (_, it) in enumerate(mutants) if number not in viable]))
            return sorted(viable)
        count = len(viable)
        for error in errors:
            spans = [call_site(span) for span in sorted(error["spans"], key=lambda span: not span["is_primary"])]
            spans = [span for span in spans if span["file_name"] in sources]
            found = (blamed((COPY / span["file_name"]).read_bytes(), span["byte_start"] + 1) for span in spans)
            for number in next(filter(None, found), []):
                viable.pop(number, None)
        if len(viable) == count:
            sys.exit("".join(error["rendered"] for error in errors))


def traced_tests() -> dict[str, list[Test]]:
    """Those of each folder's mutants, with what they reach."""
    names = sorted({name for names in TESTS.values() for name in names})
    built = cargo("build", "--bin=iamtable", *(f"--test={name}" for name in names if name != "iamtable_engine"))
    built += cargo("test", "--no-run", "--lib", "--package", "iamtable-engine")
    if not all(line["success"] for line in built if line["reason"] == "build-finished"):
        sys.exit(
            "".join(line["message"]["rendered"] for line in built if line.get("message", {}).get("level") == "error")
        )
    # The reference evaluator has tests of the same names.
    built = [
        it
        for it in built
        if it.get("executable") and it["profile"]["test"] and "iamtable-reference" not in it["package_id"]
    ]
    programs = {it["target"]["name"]: it for it in built}
    tests, trace = {}, COPY / "trace"
    for name in names:
        program, folder = programs[name]["executable"], Path(programs[name]["manifest_path"]).parent
        cases = re.findall(r"(?m)^(\S+): test$", output(program, "--list", "--skip", TOO_SLOW))
        tests[name] = [Test([program, "--exact", case], folder) for case in cases]
        for test in tests[name]:
            trace.write_text("")
            start = time.monotonic()
            if not test.passes(MUTANT_TRACE=str(trace)):
                sys.exit(f"{' '.join(test.command)} fails without a mutant")
            test.seconds, test.reaches = time.monotonic() - start, frozenset(map(int, trace.read_text().split()))
    return {folder: [test for name in names for test in tests[name]] for folder, names in TESTS.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=[""], help="regular expressions for the mutants' names")
    parser.add_argument("--seconds", type=float, default=4, help="how much of the tests each mutant gets")
    parser.add_argument("--seeds", default="8%", help="IAMTABLE_SEEDS for the property tests")
    options = parser.parse_args()
    os.environ["IAMTABLE_SEEDS"] = options.seeds
    sources, mutants = listed()
    viable = instrument(sources, mutants)
    tests, counts, kills = traced_tests(), Counter[str](), Counter[tuple[str, int]]()
    for number in viable:
        path, mutant = mutants[number]
        if not any(re.search(pattern, mutant.name) for pattern in options.patterns):
            continue
        reaching = [test for test in tests[path[: path.index("/") + 1]] if number in test.reaches]
        # A test that has caught others, most of all in this file, is likely to catch this one.
        reaching.sort(
            key=lambda test: (
                test.seconds > QUICK,
                test.seconds / (0.1 + kills[path, id(test)] + kills["", id(test)] / 10),
            )
        )
        spent = accumulate(test.seconds for test in reaching)
        affordable = (test for test, seconds in zip(reaching, spent, strict=True) if seconds <= options.seconds)
        killer = next((test for test in affordable if not test.passes(MUTANT=str(number))), None)
        result = "caught" if killer else "survived" if reaching else "not reached"
        kills.update([(path, id(killer)), ("", id(killer))])
        counts[result] += 1
        if not killer:
            print(f"{result}: {mutant.name}", flush=True)
    print(f"{dict(counts)}; {len(mutants) - len(viable)} more do not compile or take no switch")


if __name__ == "__main__":
    main()
