namespace SdeCluster.Inference.Messages;

/// <summary>What one interface calls the settings.</summary>
internal abstract class Words
{
    /// <summary>A <see cref="Message"/> as this interface says it.</summary>
    public string Put(string message) =>
        string.Concat(
            Message
                .Parts(message, Offers)
                .Select(part => part.Setting is null ? part.Text : Name(part.Setting, part.Value))
        );

    protected virtual bool Offers(string id) => true;

    protected abstract string Name(string id, string? value);
}
