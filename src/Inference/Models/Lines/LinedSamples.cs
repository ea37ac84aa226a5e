using SdeCluster.Inference.Models.Missing;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>What is known of the lines of one series, whatever the noise. All the models of a process share it.</summary>
internal sealed class LineLibrary(double[] series, LinePrior prior, Extent[]? likelySegments = null)
{
    private const long BudgetBytes = 32 << 20;

    public double[] Series => series;

    public LinePrior Prior => prior;

    /// <summary>The segments that the search for changes suggests, if there was one.</summary>
    public Extent[]? LikelySegments => likelySegments;

    public SharedFits<LineCatalogue> Catalogues { get; } = new(BudgetBytes, catalogue => catalogue.Bytes);

    public SharedFits<LineSubset> Subsets { get; } = new(BudgetBytes, subset => 2 * subset.Shape.Bytes);
}

/// <summary>One chain's way to the library. To a noise, it gives samples from which candidates have been removed.</summary>
internal sealed class LinedSamples(LineLibrary library, PlainSamples plain) : ISampleSource
{
    private LineSearch? _search;
    private double[]? _residual;
    private bool? _mayHaveLines;

    public ReadOnlySpan<double> Series => library.Series;

    public int Longest => plain.Longest;

    public Gaps Gaps => plain.Gaps;

    public LinePrior Prior => library.Prior;

    /// <summary>False if no likely segment has a line that stands out. Other stretches are then screened without a search for any.</summary>
    public bool MayHaveLines =>
        _mayHaveLines ??= library.LikelySegments?.Any(segment => Catalogue(segment).Likely != 0) ?? true;

    public Extent CoreOf(Extent extent) => plain.CoreOf(extent);

    /// <summary>Of the many sets of lines: none, the likely ones and all.</summary>
    public Extent[] SearchedFor(Extent extent)
    {
        if (plain.SearchedFor(extent).Length == 0)
        {
            return [];
        }

        var catalogue = Catalogue(extent);
        uint[] sets = [0, catalogue.Likely, CandidateChoice.First(catalogue.Count)];
        return [.. sets.Select(set => catalogue.Remainder(set, extent)).Distinct()];
    }

    public LineCatalogue Catalogue(Extent extent) =>
        library.Catalogues.Get(CoreOf(extent.Without(0)), this, static (samples, core) => samples.Search(core));

    public LineSubset Subset(LineCatalogue catalogue, uint set) =>
        library.Subsets.Get(catalogue.Core.Without(set), (Catalogue: catalogue, Prior), static (given, core) =>
            new LineSubset(given.Catalogue, core.Removed, given.Prior)
        );

    public ReadOnlySpan<double> Of(Extent extent)
    {
        var samples = library.Series.AsSpan(extent.Start, extent.Length);
        if (extent.Removed == 0)
        {
            return samples;
        }

        var catalogue = Catalogue(extent);
        return Less(Subset(catalogue, extent.Removed).Lines, catalogue.Core, extent);
    }

    /// <summary>The samples of an extent less some lines, whose time counts from the middle of <paramref name="home"/>. Valid until the next call.</summary>
    public ReadOnlySpan<double> Less(ReadOnlySpan<Sinusoid> lines, Extent home, Extent extent)
    {
        _residual ??= new double[Longest];
        var residual = _residual.AsSpan(0, extent.Length);
        library.Series.AsSpan(extent.Start, extent.Length).CopyTo(residual);
        Sinusoid.Subtract(lines, home, extent, residual);
        return residual;
    }

    private LineCatalogue Search(Extent core)
    {
        // A fixed segment is searched once, so the search's buffers are not worth keeping.
        var search = plain.CutsMove ? _search ??= new LineSearch(Prior, Longest) : new LineSearch(Prior, core.Length);
        return search.Search(library.Series, core);
    }
}
