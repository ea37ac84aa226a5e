using System.Collections;
using System.Reflection;
using PureHDF;
using PureHDF.VOL.Native;

namespace SdeCluster.Formats.Reading.Binary.Hdf5;

/// <summary>
/// What PureHDF parses and does not make public. Its public list of a group's members follows every link: round a cycle
/// until the stack overflows, or into another file on this machine, which an upload must never reach.
/// </summary>
internal static class Hdf5Internals
{
    private const BindingFlags AnyMember = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>The members that a group holds itself, each with its address in the file. A link elsewhere has none.</summary>
    public static IEnumerable<(string Name, ulong? Address)> Members(NativeGroup group) =>
        Items(Get(Get(group, "Header"), "HeaderMessages"))
            .Select(message => Get(message, "Data"))
            .SelectMany(message =>
                message.GetType().Name switch
                {
                    "LinkMessage" => [Link(message)],
                    "LinkInfoMessage" when (ulong)Get(message, "BTree2NameIndexAddress") != ulong.MaxValue => Items(
                            Call(group, "EnumerateLinkMessagesFromLinkInfoMessage", message)
                        )
                        .Select(Link),
                    "SymbolTableMessage" => SymbolTable(group, message),
                    _ => [],
                }
            );

    public static ulong Address(NativeObject item) => (ulong)Get(Get(item, "Reference"), "Value");

    public static NativeObject Open(NativeFile file, string name, ulong address) =>
        (NativeObject)Call(
            Activator.CreateInstance(Get(file, "Reference").GetType(), name, address, file)!,
            "Dereference"
        );

    public static bool IsInOtherFiles(NativeDataset dataset) =>
        dataset.Layout.Class == H5DataLayoutClass.VirtualStorage
        || Find(dataset, "InternalExternalFileList") is not null;

    /// <summary>The order of a number's bytes, which of their bits it takes, and how many of those a float's exponent has.</summary>
    public static (bool BigEndian, int Shift, int Bits, int Exponent) Packing(IH5DataType type)
    {
        var message = type.GetType().GetField("_dataType", AnyMember)!.GetValue(type)!;
        var properties = Items(Get(message, "Properties")).First();
        return (
            Get(Get(message, "BitField"), "ByteOrder").ToString() == "BigEndian",
            (ushort)Get(properties, "BitOffset"),
            (ushort)Get(properties, "BitPrecision"),
            type.Class == H5DataTypeClass.FloatingPoint ? (byte)Get(properties, "ExponentSize") : 0
        );
    }

    /// <summary>If a dataset's chunks are listed in an array, the very shapes that the library goes by: the current and the largest.</summary>
    public static (ulong[] Current, ulong[] Largest)? ShapesOfListed(NativeDataset dataset)
    {
        var (layout, space) = (Get(dataset, "InternalDataLayout"), Get(dataset, "InternalDataspace"));
        return
            dataset.Layout.Class == H5DataLayoutClass.Chunked
            && layout.GetType().Name == "DataLayoutMessage4"
            && Get(Get(layout, "Properties"), "IndexingInformation").GetType().Name
                is not ("BTree2IndexingInformation" or "SingleChunkIndexingInformation")
            ? ((ulong[])Get(space, "Dimensions"), (ulong[])Get(space, "MaxDimensions"))
            : null;
    }

    /// <summary>An attribute as it is stored, since PureHDF decodes only little-endian ones.</summary>
    public static ReadOnlyMemory<byte> Bytes(IH5Attribute attribute) =>
        (Memory<byte>)Get(Get(attribute, "Message"), "InputData");

    private static (string Name, ulong? Address) Link(object message)
    {
        var target = Get(message, "LinkInfo");
        return (
            (string)Get(message, "LinkName"),
            target.GetType().Name == "HardLinkInfo" ? (ulong)Get(target, "HeaderAddress") : null
        );
    }

    /// <summary>The members of a group in the format's first layout.</summary>
    private static IEnumerable<(string Name, ulong? Address)> SymbolTable(NativeGroup group, object message)
    {
        var names = Get(message, "LocalHeap");
        var decoderType = Method(message, "GetBTree1").GetParameters()[0].ParameterType;
        var tree = Call(message, "GetBTree1", Method(group, "DecodeGroupKey").CreateDelegate(decoderType, group));
        foreach (
            var entry in Items(Call(group, "EnumerateSymbolTableNodes", tree))
                .SelectMany(node => Items(Get(node, "GroupEntries")))
        )
        {
            var name = (string)Call(names, "GetObjectName", Get(entry, "LinkNameOffset"));
            var isLink = Find(entry, "ScratchPad")?.GetType().Name == "SymbolicLinkScratchPad";
            yield return (name, isLink ? null : (ulong)Get(entry, "HeaderAddress"));
        }
    }

    private static IEnumerable<object> Items(object list) => ((IEnumerable)list).Cast<object>();

    private static object Get(object owner, string property) => Find(owner, property)!;

    private static object? Find(object owner, string property) =>
        owner.GetType().GetProperty(property, AnyMember)!.GetValue(owner);

    private static object Call(object owner, string method, params object[] arguments) =>
        Method(owner, method).Invoke(owner, arguments)!;

    private static MethodInfo Method(object owner, string name) =>
        (owner is NativeGroup ? typeof(NativeGroup) : owner.GetType()).GetMethod(name, AnyMember)!;
}
