"""Usage: python3 load_results.py DIR, where DIR is the output folder of `sde run`."""
import json
import sys
from pathlib import Path

result = json.loads((Path(sys.argv[1]) / "result.json").read_text(encoding="utf-8"))
fit = result["optimal"]
print("M =", fit["bases"], "and the change points are", [cut["index"] for cut in fit["changePoints"]])
for segment in fit["segments"]:
    height, frequency = max(zip(segment["logPsdMean"], segment["frequency"]))
    print(f"samples {segment['start']} to {segment['end']}: highest at frequency {frequency:.3f}, log PSD {height:.2f}")
