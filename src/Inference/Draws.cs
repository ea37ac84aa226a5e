using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference;

/// <summary>The kept draws of one model. Each quantity comes as an array for each chain, with a value for each of <see cref="Iterations"/>.</summary>
public sealed class Draws
{
    private readonly Problem _problem;
    private readonly ModelPosterior _posterior;
    private readonly OrderedDictionary<string, Func<Draw, double>> _columns;

    internal Draws(ModelSummary model, Problem problem, ModelPosterior posterior)
    {
        Model = model;
        _problem = problem;
        _posterior = posterior;
        _columns = new OrderedDictionary<string, Func<Draw, double>>(
            posterior.Columns().Select(column => KeyValuePair.Create(column.Name, column.Value))
        );
        Names = [.. _columns.Keys];
        Iterations = [.. posterior.Chains[0].Select(draw => draw.Iteration + 1)];
    }

    /// <summary>Whose they are.</summary>
    public ModelSummary Model { get; }

    /// <summary>The quantities, named as in the files of draws: <c>lp__</c>, <c>segments</c>, <c>cut.1</c>, <c>ar.1.2</c> and so on.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The iterations that were kept, counted from 1.</summary>
    public IReadOnlyList<int> Iterations { get; }

    /// <summary>One of <see cref="Names"/>. It is NaN in a draw that lacks its segment or its line.</summary>
    /// <exception cref="KeyNotFoundException">The model has no such quantity.</exception>
    public double[][] this[string name] =>
        _columns.TryGetValue(name, out var value)
            ? _posterior.Trace(value)
            : throw new KeyNotFoundException(
                $"The draws have no '{name}'.{Sweeps.Names.Suggest(name, Names)} Names lists those that they have."
            );

    /// <summary>The log of the spectral density without its lines, in the units of a result.</summary>
    /// <param name="frequency">In cycles a unit of time, from 0 to half the rate.</param>
    /// <param name="sample">Each draw gives the segment that holds it. It counts from 1, in the transformed series.</param>
    public double[][] BackgroundLogPsd(double frequency, int sample = 1)
    {
        var perSample = frequency / _problem.Series.Rate;
        if (perSample is not (>= 0 and <= 0.5))
        {
            throw new ArgumentOutOfRangeException(nameof(frequency), frequency, "It must be from 0 to half the rate.");
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(sample, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(sample, _problem.Series.Values.Count);
        var curve = _posterior.Model.Curves([perSample]);
        var offset = _problem.LogPsdOffset(perSample);
        return _posterior.Trace(draw => curve(draw.Segment(draw.SegmentAt(sample - 1)))[0] + offset);
    }
}
