using PureHDF.Selections;
using PureHDF.VOL.Native;
using SdeCluster.Formats.Reading.Arrays;

namespace SdeCluster.Formats.Reading.Binary.Hdf5;

/// <summary>
/// HDF5 numbers the chunks in its array indexes by a dataset's largest shape, with any unlimited axis first. PureHDF numbers them by
/// the current shape, and so reads the wrong ones. We show it the chunks stacked along the first axis, where both agree.
/// </summary>
/// <param name="chunk">The shape of one.</param>
/// <param name="strides">What a step of one chunk along each axis adds to its number.</param>
internal sealed class StackedChunks(ulong[] chunk, ulong[] strides)
{
    /// <summary>Changes the shape that the library sees. Null, with no change, if it reads the dataset rightly as it is.</summary>
    public static StackedChunks? Of(NativeDataset dataset)
    {
        if (
            Hdf5Internals.ShapesOfListed(dataset) is not var (current, largest)
            || current.Skip(1).SequenceEqual(largest.Skip(1))
        )
        {
            return null;
        }

        var (chunk, strides, count) = (dataset.Layout.Chunks[..current.Length], new ulong[current.Length], 1UL);
        foreach (
            var axis in Enumerable.Range(0, current.Length).Reverse().OrderBy(axis => largest[axis] == ulong.MaxValue)
        )
        {
            strides[axis] = count;
            count = checked(
                count * (((largest[axis] == ulong.MaxValue ? current : largest)[axis] + chunk[axis] - 1) / chunk[axis])
            );
        }

        var isUnlimited = largest.Contains(ulong.MaxValue);
        chunk.CopyTo(current, 0);
        current[0] = checked(count * chunk[0]);
        current.CopyTo(largest, 0);
        largest[0] = isUnlimited ? ulong.MaxValue : current[0];
        return new StackedChunks(chunk, strides);
    }

    public Selection Select(Slice slice) => new DelegateSelection((ulong)slice.Count, _ => Steps(slice));

    private IEnumerable<Step> Steps(Slice slice)
    {
        for (var i = 0; i < slice.Count; i++)
        {
            var (within, number) = (new ulong[chunk.Length], 0UL);
            for (var axis = 0; axis < within.Length; axis++)
            {
                (var whole, within[axis]) = Math.DivRem(
                    (ulong)(slice.Start[axis] + (axis == slice.Axis ? i : 0)),
                    chunk[axis]
                );
                number += whole * strides[axis];
            }

            within[0] += number * chunk[0];
            yield return new Step(within, 1);
        }
    }
}
