"""The rival methods. They use none of gbflow's model, so a change to it does not rerun them."""
