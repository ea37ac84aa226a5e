using System.Runtime.CompilerServices;
using System.Text;
using PureHDF;
using PureHDF.VOL.Native;
using SdeCluster.Formats.Reading.Arrays;

namespace SdeCluster.Formats.Reading.Binary.Hdf5;

/// <summary>Reads the attributes of an HDF5 group or dataset.</summary>
internal static class Hdf5Attributes
{
    private const int MostAxes = 32;

    /// <summary>The texts and numbers, and the address of the dimension scale on each axis if there is one on all.</summary>
    public static (Attributes Attributes, ulong[]? Scales) Read(NativeObject owner)
    {
        var attributes = new Attributes();
        ulong[]? scales = null;
        foreach (var attribute in owner.Attributes().Where(attribute => attribute.Space.Type != H5DataspaceType.Null))
        {
            var type = attribute.Type;
            var bytes = Hdf5Internals.Bytes(attribute).Span;
            var count = attribute.Space.Dimensions.Aggregate(1.0, (product, length) => product * length);
            if (attribute.Name == "DIMENSION_LIST" && count <= MostAxes)
            {
                scales = Scales(attribute);
            }
            else if (type.Class == H5DataTypeClass.String && count == 1)
            {
                attributes.Set(attribute.Name, Encoding.UTF8.GetString(bytes));
            }
            else if (type is { Class: H5DataTypeClass.VariableLength, VariableLength.BaseType.Size: 1 } && count == 1)
            {
                attributes.Set(attribute.Name, attribute.Read<string?[]>()[0] ?? "");
            }
            else if (count <= Attributes.LongestList && Hdf5Dataset.NumberTypeOf(type) is { } number)
            {
                attributes.Set(attribute.Name, number.ReadAll(bytes), number);
            }
        }

        Translate(attributes);
        return (attributes, scales);
    }

    /// <summary>The attributes of one field of a dataset's records. Only pandas describes fields one by one.</summary>
    public static Attributes OfField(Attributes whole, string field)
    {
        var own = new Attributes();
        SetPandasDates(own, whole.Text($"{field}_dtype") ?? whole.Text($"{field}_kind"));
        return own.Names.Any() ? own : whole;
    }

    private static ulong[]? Scales(IH5Attribute list)
    {
        var perAxis = list.Read<NativeObjectReference1[]?[]>();
        return Array.TrueForAll(perAxis, scales => scales is [_, ..])
            ? Array.ConvertAll(perAxis, scales => Unsafe.BitCast<NativeObjectReference1, ulong>(scales![0]))
            : null;
    }

    /// <summary>Gives what other conventions state under the names that the CF conventions have for it.</summary>
    private static void Translate(Attributes attributes)
    {
        // Neurodata Without Borders.
        if (attributes.Number("conversion") is { } conversion && attributes.Text("unit") is { } unit)
        {
            attributes.Set(Calibration.Scale, conversion);
            attributes.Set(Calibration.Offset, attributes.Number("offset") ?? 0);
            attributes.Set(Calibration.Units, unit);
        }

        SetPandasDates(attributes, attributes.Text("kind") ?? attributes.Text("value_type"));
    }

    /// <summary>The dates and durations of pandas tick in nanoseconds unless their type says otherwise.</summary>
    private static void SetPandasDates(Attributes attributes, string? type)
    {
        if (type?.Split('[', ']', ',') is ["datetime64" or "timedelta64", .. var tick])
        {
            NumpyFile.SetTicks(attributes, tick.FirstOrDefault("ns"), isDate: type[0] == 'd');
        }
    }
}
