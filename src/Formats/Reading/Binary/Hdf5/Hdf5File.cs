using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.Filters;
using PureHDF.VOL.Native;
using SdeCluster.Formats.Reading.Arrays;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Binary.Hdf5;

/// <summary>Lists the datasets of an HDF5 file, which netCDF-4 and MAT 7.3 files are too.</summary>
internal sealed class Hdf5File
{
    private const int LongestName = 256;

    private readonly GuardedStream stream;
    private readonly NativeFile file;
    private readonly bool isMatlab;
    private readonly List<(Variable Variable, ulong[]? Scales)> found = [];

    /// <summary>The path of each object met so far, by its address. One that is linked twice is listed once.</summary>
    private readonly Dictionary<ulong, string> paths = [];

    private readonly List<string> links = [];
    private bool isNetCdf;

    private Hdf5File(GuardedStream stream, bool isMatlab)
    {
        this.stream = stream;
        this.isMatlab = isMatlab;
        H5Filter.Register(new BoundedDeflate());

        // Not disposed: datasets are read later, and it holds nothing but memory.
        file = H5File.Open(stream);
    }

    /// <summary>Where the format's mark is: at 0, or after a user's block of 512 bytes or that times a power of two.</summary>
    public static int? Start(ReadOnlySpan<byte> bytes)
    {
        for (var start = 0; start < bytes.Length; start = Math.Max(2 * start, 512))
        {
            if (bytes[start] == 0x89 && bytes[(start + 1)..].StartsWith("HDF\r\n\u001A\n"u8))
            {
                return start;
            }
        }

        return null;
    }

    /// <remarks>Not inlined, so that PureHDF is loaded only for such a file.</remarks>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static (string Format, List<Variable> Variables) Read(byte[] bytes, bool isMatlab, List<string> notes)
    {
        // PureHDF misses the mark after most user's blocks. Addresses count from the mark, so the block and the base address can go.
        if (Start(bytes) is > 0 and var start)
        {
            bytes = bytes[start..];
            (bytes[8] < 2 ? bytes.AsSpan(24 + (4 * bytes[8]), bytes[13]) : bytes.AsSpan(12, bytes[9])).Clear();
        }

        var walk = new Hdf5File(new GuardedStream(bytes), isMatlab);
        walk.paths[Hdf5Internals.Address(walk.file)] = "";
        walk.AddGroup(walk.file, prefix: "", depth: 0);
        if (walk.links is [var first, ..])
        {
            notes.Add(
                $"Did not follow {Wording.Count(walk.links.Count, "link")}, such as {Wording.Quote(first)}. Data in this file is listed where it lies."
            );
        }

        var variables = walk.found.ConvertAll(entry => walk.WithDimensions(entry.Variable, entry.Scales));
        if (isMatlab)
        {
            return ("MAT 7.3", variables.ConvertAll(Transposed));
        }

        return walk.isNetCdf ? ("netCDF-4", AsNetCdf(variables)) : ("HDF5", WithChannelFactors(variables));
    }

    private void AddGroup(NativeGroup group, string prefix, int depth)
    {
        var (attributes, _) = Hdf5Attributes.Read(group);
        isNetCdf |= attributes.Names.Contains("_NCProperties");

        // PyTables keeps the search indexes of a table in such a group.
        if (attributes.Text("CLASS") == "TINDEX")
        {
            return;
        }

        foreach (var name in attributes.Names)
        {
            if (RateVariables.Of(attributes, name) is not null)
            {
                found.Add((Variable.Scalar(prefix, name, attributes), null));
            }
        }

        // Listed before any is opened, since both move the library's one position in the file.
        var members = Hdf5Internals.Members(group).Take(Limits.MostVariables + 1).ToList();
        Limits.CheckStructure(members.Count + links.Count, depth);
        members.Sort((one, other) => string.CompareOrdinal(one.Name, other.Name));
        foreach (var (name, address) in members.Where(member => !(isMatlab && member.Name.StartsWith('#'))))
        {
            var leaf = name[..Math.Min(name.Length, LongestName)];
            if (address is null)
            {
                links.Add(prefix + leaf);
            }
            else
            {
                Add(address.Value, prefix, leaf, depth + 1);
            }
        }
    }

    private void Add(ulong address, string group, string leaf, int depth)
    {
        Limits.CheckStructure(Math.Max(paths.Count, found.Count), depth);
        if (!paths.TryAdd(address, group + leaf))
        {
            return;
        }

        try
        {
            var member = Hdf5Internals.Open(file, leaf, address);
            if (isMatlab && MatlabObstacle(member) is { } obstacle)
            {
                found.Add((new Variable(group, leaf, [1]) { Unreadable = obstacle }, null));
            }
            else if (member is NativeGroup inner)
            {
                AddGroup(inner, group + leaf + (isMatlab ? "." : "/"), depth);
            }
            else if (member is NativeDataset { Space.Type: not H5DataspaceType.Null } dataset)
            {
                AddDataset(dataset, group, leaf, depth);
            }
        }
        catch (Exception error) when (error is not InvalidInputException && !stream.IsSpent)
        {
            // One object that the library cannot parse must not bar the others.
            found.Add(
                (new Variable(group, leaf, [1]) { Unreadable = "something damaged or of an unknown kind" }, null)
            );
        }
    }

    private void AddDataset(NativeDataset dataset, string group, string leaf, int depth)
    {
        var (attributes, scales) = Hdf5Attributes.Read(dataset);
        isNetCdf |= attributes.Names.Contains("_Netcdf4Dimid");
        var isBareAxis =
            attributes.Text("NAME")?.StartsWith("This is a netCDF dimension", StringComparison.Ordinal) == true;
        if (isBareAxis || attributes.Number("MATLAB_empty") == 1)
        {
            return;
        }

        long[] shape =
            dataset.Space.Type == H5DataspaceType.Scalar
                ? [1]
                : Array.ConvertAll(dataset.Space.Dimensions, length => checked((long)length));
        var isScale = attributes.Text("CLASS") == "DIMENSION_SCALE" && shape.Length == 1;
        var whole = new Variable(group, leaf, shape)
        {
            Attributes = attributes,
            Dimensions = isScale ? [group + leaf] : null,
        };
        var reader = new Hdf5Dataset(dataset, stream);
        if (attributes.Text("MATLAB_class") == "char")
        {
            found.AddRange(MatFile.UnreadDates(whole, lines: shape[^1]).Select(dates => (dates, scales)));
        }
        else if (isMatlab && dataset.Type.Class == H5DataTypeClass.Reference && !Hdf5Internals.IsInOtherFiles(dataset))
        {
            // The cells of a cell array, or one field of each element of a struct array.
            foreach (var (i, address) in reader.Addresses(whole).Index())
            {
                Add(address, group, $"{leaf}{{{i + 1}}}", depth + 1);
            }
        }
        else
        {
            found.AddRange(reader.Variables(whole).Select(variable => (variable, scales)));
        }
    }

    private static string? MatlabObstacle(NativeObject member) =>
        member.AttributeExists("MATLAB_sparse") ? "a sparse matrix"
        : member.AttributeExists("MATLAB_object_decode") ? MatFile.ObjectContent
        : null;

    private Variable WithDimensions(Variable variable, ulong[]? scales) =>
        scales?.Length == variable.Shape.Length && Array.TrueForAll(scales, paths.ContainsKey)
            ? variable with
            {
                Dimensions = Array.ConvertAll(scales, scale => paths[scale]),
            }
            : variable;

    /// <summary>Neurodata Without Borders keeps a factor for each channel beside its data.</summary>
    private static List<Variable> WithChannelFactors(List<Variable> variables)
    {
        var factors = variables
            .Where(variable => variable is { Leaf: "channel_conversion", Shape: [_], Read: not null })
            .ToLookup(variable => variable.Group);
        return variables.ConvertAll(data =>
            factors[data.Group].FirstOrDefault() is not { Read: { } readFactors } own ? data
            : data is not { Leaf: "data", Read: { } read } ? data with { IsAuxiliary = ReferenceEquals(data, own) }
            : data with
            {
                Read = slice =>
                {
                    var each = Array.ConvertAll(readFactors(new Slice(0, [0], (int)own.Count)), factor =>
                        Attributes.AsMeant(factor, own.Type)
                    );
                    return
                    [
                        .. read(slice)
                            .Select(
                                (value, i) => value * each[slice.Axis == 1 ? i : slice.Start.ElementAtOrDefault(1)]
                            ),
                    ];
                },
            }
        );
    }

    /// <summary>MATLAB's first axis is HDF5's last.</summary>
    private static Variable Transposed(Variable stored)
    {
        Slice Turned(Slice slice) =>
            slice with
            {
                Axis = stored.Shape.Length - 1 - slice.Axis,
                Start = [.. Enumerable.Reverse(slice.Start)],
            };
        return stored with
        {
            Shape = [.. Enumerable.Reverse(stored.Shape)],
            Read = stored.Read is { } read ? slice => read(Turned(slice)) : null,
        };
    }

    /// <summary>A variable is as long as its unlimited axis, though it is stored only as far as it was written.</summary>
    private static List<Variable> AsNetCdf(List<Variable> variables)
    {
        var lengths = variables
            .SelectMany(variable => variable.Dimensions?.Zip(variable.Shape) ?? [])
            .GroupBy(axis => axis.First)
            .ToDictionary(axes => axes.Key, axes => axes.Max(axis => axis.Second));
        return variables.ConvertAll(stored =>
        {
            if (stored is not { Dimensions: { } dimensions, Read: { } read })
            {
                return stored;
            }

            double[] ReadPadded(Slice slice)
            {
                var isStored = slice.Start.Zip(stored.Shape).All(axis => axis.First < axis.Second);
                var count = (int)Math.Min(slice.Count, stored.Shape[slice.Axis]);
                var values = isStored ? read(slice with { Count = count }) : [];
                return values.Length == slice.Count
                    ? values
                    : [.. values, .. Enumerable.Repeat(double.NaN, slice.Count - values.Length)];
            }

            NetCdfFile.SetDefaultFill(stored.Attributes, stored.Type);
            return stored with { Shape = Array.ConvertAll(dimensions, name => lengths[name]), Read = ReadPadded };
        });
    }
}
