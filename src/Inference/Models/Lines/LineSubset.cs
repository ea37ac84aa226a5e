using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>Some of a catalogue's candidates, fitted again without the rest, in the catalogue's noise.</summary>
internal sealed class LineSubset
{
    private const int Dimension = Sinusoid.Dimension;

    public LineSubset(LineCatalogue catalogue, uint set, LinePrior prior)
    {
        int[] members = [.. Enumerable.Range(0, catalogue.Count).Where(c => LineCatalogue.Has(set, c))];
        int[] rows = [.. members.SelectMany(c => Enumerable.Range(Dimension * c, Dimension))];

        // To first order, the members take up what they can of the waves that are left out.
        var leftOut = new double[Dimension * catalogue.Count];
        foreach (var c in Enumerable.Range(0, catalogue.Count).Except(members))
        {
            (catalogue.Candidates[c] with { Frequency = 0 }).WriteTo(leftOut.AsSpan(Dimension * c));
        }

        Shape = new NormalApproximation(rows.Length);
        Shape.Reset(rows.Length);
        var shift = new double[rows.Length];
        for (var i = 0; i < rows.Length; i++)
        {
            shift[i] = Blas.Dot(leftOut, catalogue.Information[rows[i]]);
            for (var j = 0; j <= i; j++)
            {
                Shape.Row(i)[j] = catalogue.Information[rows[i]][rows[j]];
            }
        }

        if (!Shape.Factorise())
        {
            throw new ArithmeticException("A part of a positive definite matrix is not positive definite.");
        }

        Shape.Solve(shift);
        Lines =
        [
            .. members.Select(
                (c, i) => LineFitter.Moved(catalogue.Candidates[c], shift.AsSpan(Dimension * i), catalogue.Core.Length)
            ),
        ];
        for (var i = 0; i < Lines.Length; i++)
        {
            Lines[i].WriteTo(Shape.Centre[(Dimension * i)..]);
        }

        LogEvidence =
            prior.LogDensity([.. Lines.OrderBy(line => line.Frequency)], catalogue.Core.Length) + Shape.LogVolume;
    }

    /// <summary>In the catalogue's order, about the middle of its core.</summary>
    public Sinusoid[] Lines { get; }

    /// <summary>Centred on those lines.</summary>
    public NormalApproximation Shape { get; }

    /// <summary>What Laplace's method adds for the lines to the evidence of the samples without them.</summary>
    public double LogEvidence { get; }
}
