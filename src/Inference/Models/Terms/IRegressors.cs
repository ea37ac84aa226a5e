using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Terms;

/// <summary>
/// Columns of the mean, whose coefficients are independent normals about zero. The columns may depend on a shape: the few
/// parameters that are not linear, such as the place of a step, a frequency, or how many columns there are. An instance holds no
/// parameters, and all chains share it.
/// </summary>
internal interface IRegressors
{
    int MostColumns { get; }

    /// <summary>How many numbers the shape has.</summary>
    int ShapeLength => 0;

    /// <summary>Whether a column's value at a sample is the same in any extent. Only then can a cut have a Gibbs draw.</summary>
    bool IsFixedInTime => false;

    int Columns(ReadOnlySpan<double> shape) => MostColumns;

    /// <summary>Writes column k, with a finite value for each sample of the extent.</summary>
    void Write(ReadOnlySpan<double> shape, int k, Extent extent, Span<double> column);

    /// <summary>Of coefficient k, for the standardised series.</summary>
    double PriorVariance(ReadOnlySpan<double> shape, int k);

    double LogPrior(ReadOnlySpan<double> shape, Extent extent) => 0;

    /// <summary>Writes a likely shape, which the prior allows. The noise's proposals are fitted to what its columns leave.</summary>
    void Guess(Extent extent, Span<double> shape) { }

    /// <summary>Draws a shape from a proposal that depends on the extent alone.</summary>
    void Draw(Extent extent, RandomStream random, Span<double> shape) { }

    /// <summary>The density of <see cref="Draw"/>.</summary>
    double LogProposal(ReadOnlySpan<double> shape, Extent extent) => LogPrior(shape, extent);

    /// <summary>Proposes another shape in place of this one, and returns log(proposal(back) / proposal(forth)).</summary>
    double Move(Extent extent, RandomStream random, Span<double> shape)
    {
        var back = LogProposal(shape, extent);
        Draw(extent, random, shape);
        return back - LogProposal(shape, extent);
    }
}
