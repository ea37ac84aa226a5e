using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Terms;

/// <summary>
/// One segment's Xβ: a shape, and a coefficient for each of its columns. The proposal draws the shape, and then β from Student's t
/// about <see cref="RegressionModel.Proposal"/>.
/// </summary>
internal sealed class RegressionTerm(RegressionModel model) : ITerm
{
    private readonly IRegressors _regressors = model.Samples.Regressors;
    private readonly double[] _shape = new double[model.Samples.Regressors.ShapeLength];
    private readonly double[] _coefficients = new double[model.Samples.Regressors.MostColumns];

    public Span<double> Shape => _shape;

    public Span<double> Coefficients => _coefficients.AsSpan(0, _regressors.Columns(_shape));

    public bool IsAbsent => false;

    public double LogPrior { get; private set; }

    public void Attach(Extent extent) => LogPrior = model.Samples.LogPrior(_shape, Coefficients, extent);

    public void Subtract(Extent stretch, Span<double> samples) =>
        model.Samples.Subtract(_shape, Coefficients, stretch, samples);

    public bool Draw(Extent extent, RandomStream random)
    {
        _regressors.Draw(extent, random, _shape);
        var isAllowed = double.IsFinite(_regressors.LogPrior(_shape, extent));
        if (isAllowed)
        {
            model.Proposal(_shape, extent).DrawStudent(random, _coefficients);
        }

        return isAllowed;
    }

    public double LogProposal(Extent extent) =>
        _regressors.LogProposal(_shape, extent) + model.Proposal(_shape, extent).LogStudent(Coefficients);

    public void Disperse(Extent extent, RandomStream random)
    {
        if (!Draw(extent, random))
        {
            _regressors.Guess(extent, _shape);
            model.Proposal(_shape, extent).DrawStudent(random, _coefficients);
        }
    }

    public void Keep(ITerm from, Extent extent)
    {
        var other = (RegressionTerm)from;
        other.Shape.CopyTo(_shape);
        other.Coefficients.CopyTo(_coefficients);
    }

    /// <summary>β, and then the shape, which says how long β is.</summary>
    public void Write(List<float> parameters)
    {
        FloatPairs.Write(Coefficients, parameters);
        FloatPairs.Write(_shape, parameters);
    }

    public int Read(ReadOnlySpan<float> parameters)
    {
        var read = FloatPairs.ReadLast(parameters, _shape);
        return read + FloatPairs.ReadLast(parameters[..^read], Coefficients);
    }

    public void Save(List<double> values) => values.AddRange([.. _shape, .. Coefficients]);

    public int Restore(ReadOnlySpan<double> values)
    {
        values[.._shape.Length].CopyTo(_shape);
        values.Slice(_shape.Length, Coefficients.Length).CopyTo(_coefficients);
        return _shape.Length + Coefficients.Length;
    }
}
