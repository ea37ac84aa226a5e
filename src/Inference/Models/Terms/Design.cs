using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Terms;

/// <summary>Several sets of regressors side by side. Their shapes follow each other, as do their columns.</summary>
internal sealed class Design(IRegressors[] sets) : IRegressors
{
    private readonly Range[] _shapes = RangesOf(sets);

    public int MostColumns { get; } = sets.Sum(set => set.MostColumns);

    public int ShapeLength { get; } = sets.Sum(set => set.ShapeLength);

    public bool IsFixedInTime { get; } = sets.All(set => set.IsFixedInTime);

    public int Columns(ReadOnlySpan<double> shape)
    {
        var total = 0;
        for (var i = 0; i < sets.Length; i++)
        {
            total += sets[i].Columns(shape[_shapes[i]]);
        }

        return total;
    }

    public void Write(ReadOnlySpan<double> shape, int k, Extent extent, Span<double> column)
    {
        var (i, own) = Locate(shape, k);
        sets[i].Write(shape[_shapes[i]], own, extent, column);
    }

    public double PriorVariance(ReadOnlySpan<double> shape, int k)
    {
        var (i, own) = Locate(shape, k);
        return sets[i].PriorVariance(shape[_shapes[i]], own);
    }

    public double LogPrior(ReadOnlySpan<double> shape, Extent extent)
    {
        double total = 0;
        for (var i = 0; i < sets.Length; i++)
        {
            total += sets[i].LogPrior(shape[_shapes[i]], extent);
        }

        return total;
    }

    public double LogProposal(ReadOnlySpan<double> shape, Extent extent)
    {
        double total = 0;
        for (var i = 0; i < sets.Length; i++)
        {
            total += sets[i].LogProposal(shape[_shapes[i]], extent);
        }

        return total;
    }

    public void Guess(Extent extent, Span<double> shape)
    {
        for (var i = 0; i < sets.Length; i++)
        {
            sets[i].Guess(extent, shape[_shapes[i]]);
        }
    }

    public void Draw(Extent extent, RandomStream random, Span<double> shape)
    {
        for (var i = 0; i < sets.Length; i++)
        {
            sets[i].Draw(extent, random, shape[_shapes[i]]);
        }
    }

    /// <summary>Moves the shape of one set, chosen at random.</summary>
    public double Move(Extent extent, RandomStream random, Span<double> shape)
    {
        int i;
        do
        {
            i = random.Below(sets.Length);
        } while (sets[i].ShapeLength == 0 && ShapeLength > 0);

        return sets[i].Move(extent, random, shape[_shapes[i]]);
    }

    private static Range[] RangesOf(IRegressors[] sets)
    {
        int Start(int i) => sets.Take(i).Sum(set => set.ShapeLength);
        return [.. sets.Select((_, i) => Start(i)..Start(i + 1))];
    }

    private (int Set, int Column) Locate(ReadOnlySpan<double> shape, int k)
    {
        for (var i = 0; ; i++)
        {
            var columns = sets[i].Columns(shape[_shapes[i]]);
            if (k < columns)
            {
                return (i, k);
            }

            k -= columns;
        }
    }
}
