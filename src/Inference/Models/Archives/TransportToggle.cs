using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Archives;

/// <summary>
/// Adds, removes or exchanges a line beneath a long autoregression, whose poles stand in for any line that is missing. A
/// fresh draw of so many coefficients would be refused, so they are transported: they keep their standardised distances from
/// the fit to the old residual, about the fit to the new one.
/// </summary>
/// <remarks>
/// Both fits start from an anchor, and depend on neither the present coefficients nor the line that moves. So the ratio is
/// <code>
///   target(new) × volume(new fit) × proposal(line taken out) / (target(old) × volume(old fit) × proposal(line drawn))
/// </code>
/// </remarks>
internal sealed class TransportToggle(LinedSamples samples, ArmaNoiseModel noise, LineExpansion lineExpansion)
{
    private const int NewtonSteps = 2;

    // A step that promises less than this, in nats, is the last.
    private const double Tolerance = 1;

    private readonly IArmaLikelihood _likelihood = noise.CreateLikelihood();
    private readonly ArmaExpansion _expansion = new(noise.Prior);
    private readonly double[] _residual = new double[samples.Longest];
    private ArmaFilter _fitted = new(noise.Prior.Bases);
    private ArmaFilter _trial = new(noise.Prior.Bases);

    public void Update(SegmentState segment, SegmentArchive archive, RandomStream random, MoveTally moves)
    {
        if (ArchiveMoves.PointOf(segment).Filter.Ar.Order <= ArmaFilter.HighestMixedOrder || !archive.HasPlaces)
        {
            return;
        }

        // One place changes its state, or two that are in opposite states do.
        var start = archive.Anchors[random.Below(archive.Anchors.Length)].Filter;
        var first = archive.DrawPlace(random);
        Sinusoid? second = random.Below(2) == 0 ? archive.DrawPlace(random) : null;
        var isTaken = archive.IndexAt(first, segment.Lines.All) >= 0;
        var areAlike = second is { } other && isTaken == (archive.IndexAt(other, segment.Lines.All) >= 0);
        var leaving = isTaken ? first : second;
        var coming = isTaken ? second : first;
        var hasRoom = leaving is not null || segment.Lines.Count < samples.Prior.MostFor(archive.Extent.Length);
        if (start.Ma.Order == 0 && !areAlike && hasRoom)
        {
            moves.Record(Move.TransportedLine, Try(segment, archive, start, (leaving, coming), random));
        }
    }

    private bool Try(
        SegmentState segment,
        SegmentArchive archive,
        ArmaFilter start,
        (Sinusoid? Leaving, Sinusoid? Coming) places,
        RandomStream random
    )
    {
        var filter = ArchiveMoves.PointOf(segment).Filter;
        var proposed = segment.Spare;
        proposed.KeepTerms(segment, archive.Extent);
        if (places.Leaving is { } taken)
        {
            proposed.Lines.RemoveAt(archive.IndexAt(taken, segment.Lines.All));
        }

        proposed.LineTerm.Attach(archive.Extent);
        var ofOthers = proposed.Residual(archive.Extent);
        if (
            FitWith(places.Leaving, ofOthers, archive.Extent, start, filter.Orders) is not { } old
            || FitWith(places.Coming, ofOthers, archive.Extent, start, filter.Orders) is not { } next
        )
        {
            return false;
        }

        var logRatio = next.Coefficients.LogVolume - old.Coefficients.LogVolume;
        proposed.Lines.CopyFrom(segment.Lines.All);
        if (places.Leaving is { } leaving)
        {
            logRatio += archive.Remove(leaving, old.Line!, proposed.Lines);
        }

        if (places.Coming is { } coming)
        {
            logRatio -= archive.Add(coming, next.Line!, proposed.Lines, random);
        }

        // The way back needs the place that was left to be empty.
        var isReversible = places.Leaving is not { } left || archive.IndexAt(left, proposed.Lines.All) < 0;
        Span<double> coefficients = stackalloc double[filter.Orders.Total];
        filter.WriteCoefficients(coefficients);
        old.Coefficients.Transport(coefficients, next.Coefficients);
        var accepted =
            isReversible
            && double.IsFinite(logRatio)
            && ArchiveMoves.PointOf(proposed).Filter.SetCoefficients(filter.Orders, coefficients)
            && random.Accepts(logRatio + ArchiveMoves.LogTargetRatio(proposed, segment, random));
        if (accepted)
        {
            segment.Become(proposed);
        }

        return accepted;
    }

    // The fit to what the other lines leave, less the line at a place if there is one. Null if it fails.
    private (NormalApproximation Coefficients, NormalApproximation? Line)? FitWith(
        Sinusoid? place,
        ReadOnlySpan<double> ofOthers,
        Extent extent,
        ArmaFilter start,
        Orders orders
    )
    {
        var residual = _residual.AsSpan(0, extent.Length);
        ofOthers.CopyTo(residual);
        place?.AddTo(residual, -1);
        _likelihood.Bind(residual, extent);
        _fitted.CopyFrom(start, orders);
        if (!Climb())
        {
            return null;
        }

        var coefficients = _expansion.Shape.Copy();
        if (place is null)
        {
            return (coefficients, null);
        }

        return lineExpansion.About(place.Value, residual, extent, _fitted) is { } line ? (coefficients, line) : null;
    }

    // Leaves the expansion centred on the filter that was reached.
    private bool Climb()
    {
        for (var step = 0; step < NewtonSteps; step++)
        {
            var score = _expansion.Expand(_fitted, _likelihood);
            if (!score.IsUsable)
            {
                return false;
            }

            if (!TryStep(score) || _expansion.Gain < Tolerance)
            {
                break;
            }
        }

        return true;
    }

    private bool TryStep(ArmaScore score)
    {
        if (_expansion.TryStep(_fitted, score, _likelihood, _trial))
        {
            (_fitted, _trial) = (_trial, _fitted);
            return true;
        }

        _expansion.Centre(_fitted, share: 0);
        return false;
    }
}
