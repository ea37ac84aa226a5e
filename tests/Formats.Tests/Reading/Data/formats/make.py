"""Writes the files in this folder with tools that share no code with the reader.

    python make.py numpy scipy h5py netcdf4 pandas pyedflib conventions

Each argument names a library and the files that need it. Most files hold the invented series Y.
"""

import json
import sys
import warnings
import zipfile
from decimal import Decimal

import numpy as np

T = np.arange(48)
Y = ((T * T * 7 + T * 3) % 31 - 12) / 4
Z = ((T * T * 5 + T) % 23) / 2


def numpy():
    np.savez_compressed("named.npz", y=Y, z=Z, fs=250)
    np.savez("dated.npz", date=np.datetime64("2021-03-01") + T, y=Y)
    np.savez("uneven.npz", when=np.cumsum(1 + T % 5 * T / 37), y=Y)
    np.savez("parts.npz", yr=1990 + T // 12, mo=1 + T % 12, y=Y)
    np.savez_compressed("misfit.npz", t=np.arange(49), y=Y)
    np.save("cube.npy", np.stack([np.stack([Z, Z]), np.stack([Y, Z])]).astype("f4"))
    records = np.zeros(48, dtype=[("time", "U10"), ("y", ">f4")])
    records["time"] = (np.datetime64("2021-03-01") + 7 * T).astype(str)
    records["y"] = Y
    np.save("records.npy", records)

    with zipfile.ZipFile("several.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("data/", "")
        archive.writestr("data/y.csv", "\n".join(map(str, Y)))
        archive.write("dated.npz", "data/dated.npz")
        archive.writestr("README.txt", "Two files of data.")
    with zipfile.ZipFile("finder.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("y.csv", "\n".join(map(str, Y)))
        archive.writestr("__MACOSX/._y.csv", b"\0\5\26\7")
        archive.writestr("Metadata_y.csv", "height\n12\n15\n11")


def scipy():
    from scipy.io import savemat, wavfile

    savemat("vector.mat", {"y": Y, "Fs": 250, "title": "invented", "band": [1, 40]})
    savemat("struct.mat", {"EEG": {"data": np.float32([Z, Y]), "srate": 128.0, "times": T * 1000 / 128}}, do_compression=True)
    savemat("matrix.mat", {"m": np.column_stack([T / 20, Y])}, do_compression=True)
    savemat("datenum.mat", {"t": 738000 + T / 24, "y": Y}, oned_as="column")
    cells = np.empty(2, dtype=object)
    cells[0], cells[1] = Z, Y
    savemat("cells.mat", {"trial": cells, "spectrum": Y + 1j * Z}, do_compression=True)
    savemat("datestr.mat", {"dates": (np.datetime64("2021-03-01") + T).astype(str).astype(object), "y": Y}, do_compression=True)
    savemat("rates.mat", {"y": Y, "fs": 100, "srate": 200}, do_compression=True)
    savemat("level4.mat", {"y": Y}, format="4")
    wavfile.write("float.wav", 8000, np.float32([Z, Y]).T)


def h5py():
    import h5py

    with h5py.File("groups.h5", "w") as file:
        run = file.create_group("run")
        run.attrs["sampling_rate"] = np.array(500, ">i4")
        run.create_dataset("y", data=Y.astype(">f4"), chunks=(20,), compression="gzip", shuffle=True, fletcher32=True)
        run["z"] = Z
    with h5py.File("table.h5", "w", libver="latest") as file:
        records = np.zeros(48, dtype=[("time", "f8"), ("y", "f4")])
        records["time"], records["y"] = T / 10, Y
        file.create_dataset("log", data=records, chunks=(16,), maxshape=(None,))
    with h5py.File("frame.h5", "w", libver="latest") as file:
        # The layout of pandas' table format.
        records = np.zeros(48, dtype=[("index", "i8"), ("values_block_0", "f4", (2,))])
        records["index"] = (np.datetime64("2021-03-01") + T).astype("M8[ns]").view("i8")
        records["values_block_0"] = np.column_stack([Z, Y])
        file.create_dataset("table", data=records).attrs["index_kind"] = np.bytes_("datetime64")
    with h5py.File("texts.h5", "w", libver="latest") as file:
        file["date"] = [str(day) for day in np.datetime64("2021-03-01") + T]
        file["y"] = Y
    with h5py.File("links.h5", "w") as file:
        file["y"] = Y
        file["loop"] = h5py.SoftLink("/loop")
        inner = file.create_group("inner", track_order=True)
        inner["self"] = h5py.SoftLink("self")
        inner["root"] = file
        inner["outside"] = h5py.ExternalLink("groups.h5", "/run/z")
        file.create_dataset("borrowed", (48,), "u1", external=[("make.py", 0, 48)])
    with h5py.File("huge.h5", "w", libver="latest") as file:
        file.create_dataset("long", (10**10,), "f8", chunks=(1000,))
        file.create_dataset("chunky", (48,), "f8", chunks=(10**8,), maxshape=(None,))
        file.create_dataset("lzf", data=np.repeat(Y, 4), compression="lzf")

    # MATLAB's layout: a header in the user block, the axes reversed, and cells as references.
    with h5py.File("v73.mat", "w", userblock_size=512, libver="latest") as file:
        def array(group, name, values, kind="double"):
            group[name] = np.atleast_2d(values).T
            group[name].attrs["MATLAB_class"] = np.bytes_(kind)
            return group[name]

        rec = file.create_group("rec")
        rec.attrs["MATLAB_class"] = np.bytes_("struct")
        array(rec, "data", np.column_stack([Z, Y]))
        array(rec, "fs", 64.0)
        array(rec, "name", np.uint16([ord(c) for c in "an invented recording"]), "char")
        cell = array(file.create_group("#refs#"), "a", Y)
        file.create_dataset("trial", data=[[cell.ref]], dtype=h5py.ref_dtype).attrs["MATLAB_class"] = np.bytes_("cell")
    with open("v73.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def netcdf4():
    from netCDF4 import Dataset, date2num
    from cftime import datetime

    def times(file, values, units, calendar=None, kind="f8"):
        file.createDimension("time", None)
        time = file.createVariable("time", kind, ("time",))
        time.units = units
        if calendar:
            time.calendar = calendar
        time[:] = values

    kinds = {"cdf1": "NETCDF3_CLASSIC", "cdf2": "NETCDF3_64BIT_OFFSET", "cdf5": "NETCDF3_64BIT_DATA", "nc4": "NETCDF4"}
    for name, kind in kinds.items():
        with Dataset(f"{name}.nc", "w", format=kind) as file:
            # The epoch is in the Julian calendar, as in NCEP's reanalysis.
            units = "hours since 1-1-1 00:00:0.0"
            times(file, date2num(datetime(2001, 1, 1, calendar="standard"), units) + 24 * T, units)
            file.createDimension("lat", 1)
            file.createVariable("lat", "f4", ("lat",))[:] = 52
            y = file.createVariable("y", "i2", ("time", "lat"), fill_value=-32000, zlib=name == "nc4")
            y.setncatts({"scale_factor": np.float32(0.05), "add_offset": np.float32(1), "valid_range": np.int16([-500, 500])})
            y[:, 0] = np.ma.masked_array(np.where(T == 9, 100, Y), T == 5)

    with Dataset("lone.nc", "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("sample", None)
        file.sample_rate = 40.0
        y = file.createVariable("y", "i2", ("sample",))
        y.scale_factor = 0.25
        y[:] = Y

    for calendar in ["noleap", "360_day"]:
        with Dataset(f"{calendar}.nc", "w", format="NETCDF3_CLASSIC") as file:
            units = "days since 1850-01-01"
            times(file, date2num([datetime(2000 + t // 12, 1 + t % 12, 15, calendar=calendar) for t in T], units), units, calendar)
            file.createDimension("nv", 2)
            file["time"].bounds = "time_bnds"
            file.createVariable("time_bnds", "f4", ("time", "nv"))[:] = file["time"][:][:, None] + [-15, 15]
            file.createVariable("y", "f4", ("time",))[:] = Y

    with Dataset("grid.nc", "w", format="NETCDF3_CLASSIC") as file:
        times(file, T + 0.5, "months since 1960-01-01", kind="f4")
        file.createDimension("lat", 2)
        file.createDimension("lon", 3)
        grid = file.createVariable("sst", "f4", ("time", "lat", "lon"))
        grid[:] = Z[:, None, None]
        grid[:, 1, 2] = Y

    with Dataset("core.nc", "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("age", 48)
        file.createVariable("age", "f4", ("age",)).units = "years BP"
        file["age"][:] = 100 + 20 * T
        file.createVariable("y", "f4", ("age",))[:] = Y

    with Dataset("unfinished.nc", "w") as file:
        times(file, 600 * np.arange(50), "seconds since 2020-06-01T02:00:00+02:00", kind="i8")
        file.createVariable("y", "f4", ("time",), chunksizes=(16,))[:48] = Y


def pandas():
    import pandas as pd

    days = pd.date_range("1991-03-01", periods=48, name="date")
    frame = pd.DataFrame({"y": Y, "z": Z}, index=days)
    for orient in ["columns", "index", "split", "table"]:
        with warnings.catch_warnings(action="ignore"):
            frame.to_json(f"{orient}.json", orient=orient, date_format="iso" if orient == "table" else "epoch")
    frame["y"].to_json("series.json", date_format="iso")
    frame.to_json("values.json", orient="values")
    with open("python.json", "w") as file:
        json.dump({"fs": 250, "y": [np.nan, *Y]}, file)

    hours = pd.date_range("2021-03-01", periods=48, freq="h", tz="Europe/Berlin")
    pd.DataFrame({"y": np.where(T == 5, np.nan, Y)}, index=hours).to_parquet("index.parquet", row_group_size=30)
    pd.DataFrame({"y": Y}, index=pd.to_timedelta(T * 20, unit="ms")).to_parquet("elapsed.parquet", compression="gzip")
    long = pd.DataFrame({"day": np.tile(days.date, 2), "site": np.repeat(["a", "b"], 48), "y": np.float32([*Y, *Z]), "tags": [[1]] * 96})
    long.to_parquet("long.parquet", compression="zstd", store_schema=False)
    long[:48].drop(columns="tags").to_parquet("pages2.parquet", data_page_version="2.0", use_dictionary=False, store_schema=False)
    pd.DataFrame({"y": np.zeros(11_000_000, "i1")}).to_parquet("huge.parquet", row_group_size=11_000_000, max_rows_per_page=11_000_000, store_schema=False)
    exact = pd.DataFrame({"date": days, "y": [Decimal(f"{value:.2f}") for value in Y], "half": np.float16(Z), "flag": Y > 0})
    delta = {"date": "DELTA_BINARY_PACKED", "y": "DELTA_BINARY_PACKED"}
    exact.to_parquet("delta.parquet", data_page_version="2.0", use_dictionary=False, column_encoding=delta, store_decimal_as_integer=True, store_schema=False)
    frame.to_feather("frame.feather")


def pyedflib():
    import pyedflib

    for name, kind, top in [("plus.edf", pyedflib.FILETYPE_EDFPLUS, 2**15), ("plus.bdf", pyedflib.FILETYPE_BDFPLUS, 2**23)]:
        def header(label, rate):
            return dict(label=label, dimension="uV", sample_frequency=rate, digital_min=-top, digital_max=top - 1, physical_min=-10, physical_max=20)

        with pyedflib.EdfWriter(name, 2, kind) as writer:
            writer.setSignalHeaders([header("EEG Fz", 16), header("Resp", 4)])
            writer.writeSamples([Y, Z[:12]])
            writer.writeAnnotation(1.5, -1, "eyes closed")


def conventions():
    import h5py
    import pandas as pd

    grid = 100 * np.arange(7)[:, None] + np.arange(23)
    with h5py.File("growing.h5", "w", libver=("v110", "v110")) as file:
        for name, room in dict(fixed=(12, 40), rows=(None, 40), columns=(12, None), both=(None, None)).items():
            file.create_dataset(name, data=grid.astype("i2"), chunks=(2, 5), maxshape=room)
    with h5py.File("rates.h5", "w") as file:
        for group in ("scalar", "text", "beside", "step"):
            file[f"{group}/y"] = Y
        file.create_dataset("scalar/sample_rate", data=2.5).attrs["units"] = "kHz"
        file["text/y"].attrs["sampling_rate"] = "2.5 kHz"
        file["beside"].attrs.update(fs=2.5, fs_units="kHz")
        file.create_dataset("step/dt", data=4).attrs["units"] = "ms"

    steps = dict(months="M", quarters="Q-JAN", years="Y-JUN", weeks="W-MON", minutes="15min")
    frame = pd.DataFrame({name: pd.period_range("2021-03-05", periods=48, freq=step) for name, step in steps.items()})
    frame["berlin"] = pd.date_range("2021-03-27", periods=48, freq="h", tz="Europe/Berlin")
    frame["fine"] = pd.date_range("2021-03-05", periods=48, freq="40ns")
    frame.assign(y=Y).to_parquet("periods.parquet")


for library in sys.argv[1:]:
    globals()[library]()
