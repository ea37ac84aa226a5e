"""A format that is not read is named, and the command in its refusal gives a file with the same series."""

import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

T = np.arange(4800)
Y = np.round(3000 * np.sin(T / 3) + (T * T * 7 + T * 3) % 31).astype("i2")
FRAME = pd.DataFrame({"y": Y})
TABLE = Path(__file__).parents[2] / "src/Formats/Reading/Binary/other-formats.tsv"


def shell(command):
    subprocess.run(command, shell=True, check=True, capture_output=True)


def fits():
    from astropy.io import fits

    intervals = fits.BinTableHDU.from_columns([fits.Column("START", "D", array=[0.0])])
    curve = [fits.Column("y", "I", array=Y), fits.Column("pixels", "2E", array=np.ones((len(Y), 2)))]
    fits.HDUList([fits.PrimaryHDU(), intervals, fits.BinTableHDU.from_columns(curve)]).writeto("in")


def seismic(kind):
    import obspy

    obspy.Trace(Y.astype("i4"), {"sampling_rate": 20}).write("in", format=kind)


def wfdb():
    import wfdb

    wfdb.wrsamp("in", 250, ["mV"], ["y"], d_signal=Y[:, None].astype(int), fmt=["16"], adc_gain=[1], baseline=[0])


def brainvision():
    import pybv

    pybv.write_brainvision(data=1e-6 * Y[None], sfreq=250, ch_names=["y"], fname_base="in", folder_out=".")


def grib():
    import netCDF4

    with netCDF4.Dataset("made.nc", "w", format="NETCDF3_CLASSIC") as file:
        for name, units, values in [
            ("time", "hours since 2020-01-01", T),
            ("lat", "degrees_north", [0]),
            ("lon", "degrees_east", [0]),
        ]:
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name).units = units
            file[name][:] = values
        file.createVariable("y", "f4", ("time", "lat", "lon"))[:] = Y[:, None, None]
    shell("cdo -f grb copy made.nc in")


def hdf4():
    from pyhdf.SD import SD, SDC

    file = SD("in", SDC.WRITE | SDC.CREATE)
    file.create("y", SDC.INT16, len(Y))[:] = Y
    file.end()


def cdf():
    from cdflib.cdfwrite import CDF

    with CDF("in.cdf") as file:
        file.write_var(
            dict(Variable="y", Data_Type=CDF.CDF_INT2, Num_Elements=1, Rec_Vary=True, Dim_Sizes=[]), var_data=Y
        )


def pdf():
    from matplotlib.backends.backend_pdf import PdfPages
    from matplotlib.figure import Figure

    with PdfPages("in") as pages:
        for page in Y.reshape(-1, 480):
            figure = Figure(figsize=(2, 100))
            figure.text(0.1, 0.01, "\n".join(map(str, page)))
            pages.savefig(figure)


def sound(options):
    import scipy.io.wavfile

    scipy.io.wavfile.write("made.wav", 8000, Y)
    shell(f"ffmpeg -i made.wav {options} in")


def big_endian_wave():
    header = np.array([16], ">u4").tobytes() + np.array([1, 1, 0, 8000, 0, 16000, 2, 16], ">u2").tobytes()
    size = np.array([2 * len(Y) + 36, 2 * len(Y)], ">u4").tobytes()
    Path("in").write_bytes(b"RIFX" + size[:4] + b"WAVEfmt " + header + b"data" + size[4:] + Y.astype(">i2").tobytes())


def from_text(command):
    FRAME.to_csv("out", index=False)
    shell(f"{command} && rm out")


def hdf5():
    import h5py

    with h5py.File("in", "w") as file:
        file.create_dataset("y", data=Y, compression="szip")


# How to make it, and the file that the user gives.
CASES = [
    ("a FITS file", fits, "in"),
    ("a miniSEED recording", lambda: seismic("MSEED"), "in"),
    ("a SAC recording", lambda: seismic("SAC"), "in"),
    ("a SAC recording", lambda: seismic("SACXY"), "in"),
    ("part of a WFDB recording", wfdb, "in.hea"),
    ("part of a WFDB recording", wfdb, "in.dat"),
    ("part of a BrainVision recording", brainvision, "in.vhdr"),
    ("part of a BrainVision recording", brainvision, "in.vmrk"),
    ("part of a BrainVision recording", brainvision, "in.eeg"),
    ("a GRIB file", grib, "in"),
    ("an HDF4 file", hdf4, "in"),
    ("a NASA CDF file", cdf, "in.cdf"),
    ("a level 4 MAT file", lambda: __import__("scipy.io").io.savemat("in.mat", {"y": Y}, format="4"), "in.mat"),
    ("a Feather or Arrow file", lambda: FRAME.to_feather("in"), "in"),
    ("an SQLite database", lambda: from_text("sqlite3 -csv in '.import out made'"), "in"),
    ("an R data file (RDS)", lambda: from_text("""Rscript -e 'saveRDS(read.csv("out"), "in")'"""), "in"),
    ("an R workspace (RData)", lambda: from_text("""Rscript -e 'y <- read.csv("out"); save(y, file="in")'"""), "in"),
    ("a Stata file", lambda: FRAME.to_stata("in", version=118, write_index=False), "in"),
    ("an SPSS file", lambda: __import__("pyreadstat").write_sav(FRAME, "in"), "in"),
    ("a PDF document", pdf, "in"),
    ("FLAC audio", lambda: sound("-f flac"), "in"),
    ("MP3 audio", lambda: sound("-f mp3"), "in"),
    ("Ogg audio", lambda: sound("-f ogg -c:a flac"), "in"),
    ("AIFF audio", lambda: sound("-f aiff"), "in"),
    ("big-endian WAV audio", big_endian_wave, "in"),
    ("Wave64 audio", lambda: sound("-f w64"), "in"),
    ("Sun audio", lambda: sound("-f au"), "in"),
    ("MP4 audio or video", lambda: sound("-f ipod -c:a alac"), "in"),
    ("compressed WAV audio", lambda: sound("-f wav -c:a pcm_mulaw"), "in"),
    ("a bzip2 archive", lambda: from_text("bzip2 -c out > in"), "in"),
    ("an xz archive", lambda: from_text("xz -c out > in"), "in"),
    ("a Zstandard archive", lambda: from_text("zstd -c out > in"), "in"),
    ("an LZ4 archive", lambda: from_text("lz4 -c out > in"), "in"),
    (
        "a compress (.Z) archive",
        lambda: from_text("compress -c out > in"),
        "in",
    ),
    ("a 7z archive", lambda: from_text("7z a in.7z out"), "in.7z"),
    ("a tar archive", lambda: from_text("tar -cf in out"), "in"),
    ("a filter that is not read", hdf5, "in"),
]


def inspect(file):
    return subprocess.run([os.environ["SDE_TOOL"], "inspect", file, "--json"], capture_output=True, text=True)


def test_every_command_has_a_case():
    rows = csv.DictReader(TABLE.read_text().splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE)

    assert {row["format"] for row in rows if "FILE" in row["remedy"]} <= {name for name, _, _ in CASES}


@pytest.mark.parametrize("name, make, file", CASES, ids=[f"{name}, {file}" for name, _, file in CASES])
def test_the_advice_gives_the_series(name, make, file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    make()
    refused = inspect(file)
    assert refused.returncode == 2 and name in refused.stderr

    language, command = re.search(r"(Python|R|) with(?: gzip)?: (.*)", refused.stderr).groups()
    if language:
        program = [sys.executable, "-c"] if language == "Python" else ["Rscript", "-e"]
        subprocess.run([*program, command.replace("FILE", repr(file))], check=True)
    else:
        shell(command.replace("FILE", file).replace("TABLE", "made"))

    [converted] = Path().glob("out*")
    reading = inspect(converted)
    assert reading.returncode == 0, reading.stderr
    read = json.loads(reading.stdout)
    assert read["length"] == len(Y)
    assert [read["minimum"], read["maximum"]] == pytest.approx(
        [Y.min(), Y.max()], rel=0.15 if "audio" in name else 1e-6
    )
