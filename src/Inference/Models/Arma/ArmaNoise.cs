using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>One segment's orders, reflections and σ².</summary>
internal sealed class ArmaNoise(ArmaNoiseModel model) : ISegment
{
    private const double DispersedSpread = 2;
    private const double Narrowing = 0.7;

    // The orders and log σ² come before the reflections, in a draw and in a checkpoint.
    private const int Leading = 3;

    private IArmaLikelihood? _likelihood;
    private ArmaProposal? _proposal;

    public Extent Extent { get; private set; }

    public ArmaPoint Point { get; set; } = new(model.Prior);

    public IArmaLikelihood Likelihood => _likelihood ??= model.CreateLikelihood();

    public ArmaProposal Proposal => _proposal ??= model.Propose(Extent);

    public double LogLikelihood => Point.LogLikelihood;

    public double LogPrior => Point.LogPrior;

    public double LogWeight => LogWeightOf(Point);

    /// <summary>Proposals for two extents need not share any orders, so a transport draws afresh.</summary>
    public double LogTarget => LogWeight;

    /// <summary>Sets a filter from a kept draw, and returns log σ².</summary>
    public static double ReadFilter(ReadOnlySpan<float> parameters, ArmaFilter filter)
    {
        var orders = new Orders((int)parameters[0], (int)parameters[1]);
        Span<double> reflections = stackalloc double[orders.Total];
        for (var i = 0; i < reflections.Length; i++)
        {
            reflections[i] = Math.Tanh(parameters[Leading + i]);
        }

        filter.SetReflections(orders, reflections);
        return parameters[2];
    }

    public double LogWeightOf(ArmaPoint point) =>
        point.Score.IsUsable ? point.LogCollapsed - Proposal.LogDensity(point.Filter) : double.NegativeInfinity;

    public void Draw(Extent extent, RandomStream random)
    {
        Attach(extent);
        DrawInto(Point, random);
    }

    /// <summary>Draws another point from this segment's proposal.</summary>
    [MethodImpl(Lanes.Hot)]
    public void DrawInto(ArmaPoint point, RandomStream random) =>
        point.Complete(Proposal.Draw(random, point.Filter) ? Likelihood.Score(point.Filter) : ArmaScore.None, random);

    /// <summary>Each order that the proposal holds is as likely as any other.</summary>
    public void Disperse(Extent extent, RandomStream random)
    {
        Attach(extent);
        var mode = Proposal.Modes[random.Below(Proposal.Modes.Count)];
        Span<double> coefficients = stackalloc double[mode.Orders.Total];
        for (var spread = DispersedSpread; spread > 0.01; spread *= Narrowing)
        {
            mode.Shape.DrawNormal(random, spread, coefficients);
            if (Point.Filter.SetCoefficients(mode.Orders, coefficients) && TryComplete(random))
            {
                return;
            }
        }

        // White noise always has a likelihood.
        Point.Filter.SetReflections(default, []);
        TryComplete(random);
    }

    public void Transport(ISegment from, Extent extent, RandomStream random) => Draw(extent, random);

    public void Keep(ISegment from, Extent extent)
    {
        var other = ((ArmaNoise)from).Point;
        Attach(extent);
        Point.Filter.CopyFrom(other.Filter, other.Filter.Orders);
        Rescore(other.LogVariance);
    }

    public bool Scan(Extent stretch, bool backwards, Span<double> logLikelihoods) =>
        model.Prefixes.Compute(Point.Filter, Point.LogVariance, model.Samples.Of(stretch), backwards, logLikelihoods);

    /// <summary>p, q, log σ², then the inverse tanh of each reflection, which keeps its digits near ±1.</summary>
    public void Write(List<float> parameters)
    {
        var filter = Point.Filter;
        parameters.AddRange([filter.Ar.Order, filter.Ma.Order, (float)Point.LogVariance]);
        foreach (var polynomial in (ReadOnlySpan<Polynomial>)[filter.Ar, filter.Ma])
        {
            foreach (var reflection in polynomial.Reflections)
            {
                parameters.Add((float)Math.Atanh(reflection));
            }
        }
    }

    public void Read(Extent extent, ReadOnlySpan<float> parameters)
    {
        Attach(extent);
        Rescore(ReadFilter(parameters, Point.Filter));
        Point.LogLikelihood = 0;
    }

    public void Save(List<double> values)
    {
        var filter = Point.Filter;
        values.AddRange([filter.Ar.Order, filter.Ma.Order, Point.LogVariance]);
        values.AddRange(filter.Ar.Reflections);
        values.AddRange(filter.Ma.Reflections);
    }

    public int Restore(Extent extent, ReadOnlySpan<double> values)
    {
        var orders = new Orders((int)values[0], (int)values[1]);
        Attach(extent);
        Point.Filter.SetReflections(orders, values[Leading..]);
        Rescore(logVariance: values[2]);
        return Leading + orders.Total;
    }

    public void Release() => _proposal = null;

    private void Attach(Extent extent)
    {
        Extent = extent;
        _proposal = null;
        Likelihood.Bind(model.Samples.Of(extent), extent);
    }

    private void Rescore(double logVariance) => Point.Complete(Likelihood.Score(Point.Filter), logVariance);

    private bool TryComplete(RandomStream random)
    {
        Point.Complete(Likelihood.Score(Point.Filter), random);
        return Point.Score.IsUsable;
    }
}
