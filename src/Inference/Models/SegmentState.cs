using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models;

/// <summary>
/// One segment's terms, and the noise that observes what they leave. The proposal draws each term in turn and then the noise,
/// each for the extent that those before it name, so it is still a pure function of the segment's extent.
/// </summary>
internal sealed class SegmentState(SegmentModel model) : ISegment
{
    private ITerm[] _terms = [.. model.Terms.Select(term => term.CreateTerm())];

    public Extent Extent { get; private set; }

    public INoise Noise { get; private set; } = model.Noise.CreateNoise();

    /// <summary>False if the prior refuses the terms. The noise was then never set.</summary>
    public bool IsAllowed { get; private set; }

    /// <summary>The extent that the noise's proposal is fitted to.</summary>
    public Extent NoiseExtent => Remainder(_terms.Length);

    public double LogLikelihood => IsAllowed ? Noise.LogLikelihood : double.NegativeInfinity;

    public double LogPrior
    {
        get
        {
            var total = IsAllowed ? Noise.LogPrior : double.NegativeInfinity;
            foreach (var term in _terms)
            {
                total += term.LogPrior + term.LogJacobian;
            }

            return total;
        }
    }

    public double LogWeight => IsAllowed ? LogWeightOfTerms() + Noise.LogWeight : double.NegativeInfinity;

    /// <summary>A transport draws the terms afresh.</summary>
    public double LogTarget => IsAllowed ? LogWeightOfTerms() + Noise.LogTarget : double.NegativeInfinity;

    /// <summary>The chain's spare segment, in which a move builds its proposal.</summary>
    public SegmentState Spare => model.Spare;

    private bool HasOnlyLevel => Array.TrueForAll(_terms, static term => term.IsAbsent);

    /// <summary>Its term of this kind.</summary>
    [MethodImpl(Lanes.Inline)]
    public TTerm Term<TTerm>()
        where TTerm : class, ITerm
    {
        foreach (var term in _terms)
        {
            if (term is TTerm found)
            {
                return found;
            }
        }

        throw new InvalidOperationException("The segment has no such term.");
    }

    public void Draw(Extent extent, RandomStream random)
    {
        if (DrawTerms(extent, random))
        {
            Noise.Draw(NoiseExtent, random);
        }
    }

    public void Disperse(Extent extent, RandomStream random)
    {
        Extent = extent;
        for (var i = 0; i < _terms.Length; i++)
        {
            _terms[i].Disperse(Remainder(i), random);
        }

        Attach(extent);
        Noise.Disperse(NoiseExtent, random);
    }

    public void Transport(ISegment from, Extent extent, RandomStream random)
    {
        if (DrawTerms(extent, random))
        {
            Noise.Transport(((SegmentState)from).Noise, NoiseExtent, random);
        }
    }

    public void Keep(ISegment from, Extent extent)
    {
        var other = (SegmentState)from;
        KeepTerms(other, extent);
        if (Attach(extent))
        {
            Noise.Keep(other.Noise, NoiseExtent);
        }
    }

    public bool Scan(Extent stretch, bool backwards, Span<double> logLikelihoods) =>
        HasOnlyLevel
            ? Noise.Scan(stretch, backwards, logLikelihoods)
            : Noise.Scan(Residual(stretch), backwards, logLikelihoods);

    /// <summary>The noise, which is read from the front, and then the terms from last to first, which are read from the end.</summary>
    public void Write(List<float> parameters)
    {
        Noise.Write(parameters);
        for (var i = _terms.Length - 1; i >= 0; i--)
        {
            _terms[i].Write(parameters);
        }
    }

    public void Read(Extent extent, ReadOnlySpan<float> parameters)
    {
        foreach (var term in _terms)
        {
            parameters = parameters[..^term.Read(parameters)];
        }

        if (Attach(extent))
        {
            Noise.Read(NoiseExtent, parameters);
        }
    }

    public void Save(List<double> values)
    {
        foreach (var term in _terms)
        {
            term.Save(values);
        }

        Noise.Save(values);
    }

    public int Restore(Extent extent, ReadOnlySpan<double> values)
    {
        var read = 0;
        foreach (var term in _terms)
        {
            read += term.Restore(values[read..]);
        }

        Attach(extent);
        return read + Noise.Restore(NoiseExtent, values[read..]);
    }

    public void Release() => Noise.Release();

    /// <summary>The samples of a stretch less the terms, or less all but one. Valid until the next call on any segment of the chain.</summary>
    public ReadOnlySpan<double> Residual(Extent stretch, ITerm? except = null)
    {
        var residual = model.CopyOf(stretch);
        foreach (var term in _terms)
        {
            if (term != except)
            {
                term.Subtract(stretch, residual);
            }
        }

        return residual;
    }

    /// <summary>Takes another segment's terms, which a move may change before it calls <see cref="Attach"/>.</summary>
    public void KeepTerms(SegmentState from, Extent extent)
    {
        for (var i = 0; i < _terms.Length; i++)
        {
            _terms[i].Keep(from._terms[i], extent);
        }
    }

    /// <summary>Turns to an extent with the present terms. If the prior allows them, the noise must be set next.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Attach(Extent extent)
    {
        Extent = extent;
        IsAllowed = true;
        foreach (var term in _terms)
        {
            term.Attach(extent);
            IsAllowed &= double.IsFinite(term.LogPrior);
        }

        if (IsAllowed)
        {
            Noise.Observe(HasOnlyLevel ? [] : Residual(extent), extent);
        }

        return IsAllowed;
    }

    /// <summary>Works everything out afresh from the parameters, as a chain restored from a checkpoint would.</summary>
    public void Refresh()
    {
        Attach(Extent);
        Noise.Keep(Noise, NoiseExtent);
    }

    /// <summary>Becomes an accepted proposal for the same extent, which is left with this segment's old buffers.</summary>
    public void Become(SegmentState proposed)
    {
        (_terms, proposed._terms) = (proposed._terms, _terms);
        (Noise, proposed.Noise) = (proposed.Noise, Noise);
    }

    private Extent Remainder(int terms)
    {
        var extent = Extent;
        foreach (var term in _terms.AsSpan(0, terms))
        {
            extent = term.Remainder(extent);
        }

        return extent;
    }

    private double LogWeightOfTerms()
    {
        double total = 0;
        for (var i = 0; i < _terms.Length; i++)
        {
            total += _terms[i].LogPrior - _terms[i].LogProposal(Remainder(i));
        }

        return total;
    }

    private bool DrawTerms(Extent extent, RandomStream random)
    {
        Extent = extent;
        IsAllowed = true;
        for (var i = 0; i < _terms.Length && IsAllowed; i++)
        {
            IsAllowed = _terms[i].Draw(Remainder(i), random);
        }

        return IsAllowed && Attach(extent);
    }
}
