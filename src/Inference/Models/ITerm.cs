using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models;

/// <summary>
/// The parameters of one term of a segment's mean. Its proposal must depend on nothing but the extent that it is given,
/// which names what the terms before it have taken out. Most terms need only be <see cref="Terms.IRegressors"/>.
/// </summary>
internal interface ITerm
{
    /// <summary>The term is zero, and its model takes nothing from the samples that the noise's proposals are fitted to.</summary>
    bool IsAbsent { get; }

    /// <summary>As of the last <see cref="Attach"/>.</summary>
    double LogPrior { get; }

    /// <summary>What turns <see cref="LogPrior"/> into the density that is reported. <see cref="Keep"/> must not change it.</summary>
    double LogJacobian => 0;

    /// <summary>Turns to an extent with the present parameters. It follows every member that sets them.</summary>
    void Attach(Extent extent);

    /// <summary>Names the samples that are left for later terms and the noise to fit their proposals to.</summary>
    Extent Remainder(Extent extent) => extent;

    /// <summary>Takes the term out of a stretch's samples. That is its own extent, unless <see cref="ITermModel.CanScan"/>.</summary>
    void Subtract(Extent stretch, Span<double> samples);

    /// <summary>Draws from the proposal. False if the draw is to be refused.</summary>
    bool Draw(Extent extent, RandomStream random);

    double LogProposal(Extent extent);

    /// <summary>Draws a start for a chain, which the prior allows.</summary>
    void Disperse(Extent extent, RandomStream random);

    /// <summary>Takes the other term's parameters, by a map whose Jacobian is 1.</summary>
    void Keep(ITerm from, Extent extent);

    /// <summary>Appends the parameters as a kept draw holds them.</summary>
    void Write(List<float> parameters);

    /// <summary>Takes what <see cref="Write"/> wrote from the end of the parameters, and returns how many that was.</summary>
    int Read(ReadOnlySpan<float> parameters);

    /// <summary>Appends all that a checkpoint needs.</summary>
    void Save(List<double> values);

    /// <summary>Takes what <see cref="Save"/> wrote from the front of the values, and returns how many that was.</summary>
    int Restore(ReadOnlySpan<double> values);
}

/// <summary>A kind of term: the proposals and moves of one chain.</summary>
internal interface ITermModel
{
    /// <summary>Whether a term stays the same function of time when it is kept for another extent.</summary>
    bool CanScan { get; }

    ITerm CreateTerm();

    /// <summary>As <see cref="ISegmentModel.ApproximateLogEvidence"/>, from that of the noise and the terms before this one.</summary>
    double ApproximateLogEvidence(Extent extent, double without);

    /// <summary>As <see cref="ISegmentModel.Learn"/>. Each draw ends with what the first term wrote.</summary>
    void Learn(ILookup<Extent, float[]> draws) { }

    /// <summary>Moves this term of a segment, and perhaps the noise with it. The passes count down to 1.</summary>
    void Update(SegmentState segment, int pass, RandomStream random, MoveTally moves);
}
